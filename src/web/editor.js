// The text of a shader, with line numbers that mark where its error is.
import { element, showText, withText } from "./elements.js";

const PAUSE_MS = 250;

export class Editor {
    #source = element("source", HTMLTextAreaElement);
    #numbers = element("line-numbers", HTMLElement);
    #faultyLine = 0;

    /** @param {() => void} edited It is called when the typing pauses. */
    constructor(edited) {
        let timer = 0;
        this.#source.oninput = () => {
            this.#number();
            clearTimeout(timer);
            timer = window.setTimeout(edited, PAUSE_MS);
        };
        this.#source.onscroll = () => (this.#numbers.scrollTop = this.#source.scrollTop);
    }

    get text() {
        return this.#source.value;
    }

    /** An empty text closes the editor. */
    set text(text) {
        this.#source.value = text;
        element("editor", HTMLElement).hidden = text === "";
        document.body.classList.toggle("editing", text !== "");
        this.#number();
    }

    /** @param {string} message It starts with "name:line: ", or is empty. */
    showError(message) {
        this.#faultyLine = Number(/^[^:\n]*:(\d+): /.exec(message)?.[1] ?? 0);
        this.#source.ariaInvalid = String(message !== "");
        showText(element("shader-error", HTMLElement), message.replace(/^[^:\n]*:(\d+): /, "Line $1: "));
        this.#number();
    }

    #number() {
        const lines = this.text.split("\n").map((_, i) => withText("div", String(i + 1)));
        lines[this.#faultyLine - 1]?.classList.add("faulty");
        this.#numbers.replaceChildren(...lines);
        this.#numbers.scrollTop = this.#source.scrollTop;
    }
}
