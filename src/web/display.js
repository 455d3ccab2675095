// Keeps the canvas up to date: with few enough pixels to be smooth while anything moves, and with all of them at rest.
import { ask } from "./remote.js";

const SMOOTH_MS = 30;
const REST_MS = 200;
const MOST_PIXELS = 3e6;

/**
 * @typedef {object} Subject
 * @property {(seconds: number) => boolean} advance Moves on by so long. True if anything moved.
 * @property {(size: [number, number]) => import("./rastra/index.js").RenderOptions} options
 * @property {(speed: string, warnings: string[]) => void} drawn
 * @property {(error: unknown) => void} failed
 */

export class Display {
    #canvas;
    #subject;
    #share = 0.5; // of the full width, while things move
    #changedAt = 0;
    #isRunning = false;

    /**
     * @param {HTMLCanvasElement} canvas
     * @param {Subject} subject
     */
    constructor(canvas, subject) {
        this.#canvas = canvas;
        this.#subject = subject;
    }

    /** @returns {[number, number]} */
    sizeAt(share = 1) {
        const { clientWidth, clientHeight } = this.#canvas;
        const scale = share * Math.min(devicePixelRatio, Math.sqrt(MOST_PIXELS / (clientWidth * clientHeight + 1)));
        return [Math.max(1, Math.round(clientWidth * scale)), Math.max(1, Math.round(clientHeight * scale))];
    }

    refresh() {
        this.#changedAt = performance.now();
        if (this.#isRunning) return;
        this.#isRunning = true;
        this.#run()
            .catch(this.#subject.failed)
            .finally(() => (this.#isRunning = false));
    }

    /** One frame is under way at a time. It ends when a full picture has been drawn and nothing has changed since. */
    async #run() {
        this.#canvas.ariaBusy = "true";
        let last = performance.now();
        let shown = -1;
        for (;;) {
            await new Promise(requestAnimationFrame);
            const now = performance.now();
            if (this.#subject.advance(Math.min(now - last, 250) / 1000)) this.#changedAt = now;
            last = now;

            const isAtRest = now - this.#changedAt > REST_MS;
            if (!isAtRest && shown === this.#changedAt) continue;
            shown = this.#changedAt;
            await this.#draw(isAtRest);
            if (isAtRest && shown === this.#changedAt) break;
        }
        this.#canvas.ariaBusy = "false";
    }

    /** @param {boolean} inFull */
    async #draw(inFull) {
        const options = this.#subject.options(this.sizeAt(inFull ? 1 : this.#share));
        const isRough = !inFull && this.#share < 0.6;
        const { color, width, height, warnings, ms } = await ask(
            "draw",
            isRough ? { ...options, samples: 1 } : options,
        );
        Object.assign(this.#canvas, { width, height });
        this.#canvas.getContext("2d")?.putImageData(new ImageData(color, width, height), 0, 0);
        this.#subject.drawn(`${width} × ${height} in ${Math.round(ms)} ms`, warnings);

        // The time goes with the square of the share. Half of that step, and only for a clear miss, keeps it from hunting.
        const speed = SMOOTH_MS / Math.max(ms, 1);
        if (!inFull && (speed < 0.75 || speed > 1.5))
            this.#share = Math.max(0.15, Math.min(1, this.#share * speed ** 0.25));
    }
}
