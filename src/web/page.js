// Joins the controls to what is drawn.
import { Display } from "./display.js";
import { Editor } from "./editor.js";
import { element, showText, withText } from "./elements.js";
import { Orbit, steerWith } from "./orbit.js";
import { ask } from "./remote.js";
import { dropped, EXAMPLE_MODELS, EXAMPLE_SHADERS, fetchExample, modelsAmong, picked } from "./sources.js";

const TURN_PER_SECOND = 0.4;

const input = (/** @type {string} */ id) => element(id, HTMLInputElement);
const select = (/** @type {string} */ id) => element(id, HTMLSelectElement);
const part = (/** @type {string} */ id) => element(id, HTMLElement);
const canvas = element("picture", HTMLCanvasElement);
const editor = new Editor(applyShader);

const state = {
    /** What the user opened last. @type {import("./sources.js").Bundle} */
    files: new Map(),
    name: "",
    /** @type {Required<import("./rastra/index.js").View> | undefined} */
    home: undefined,
    /** @type {Orbit | undefined} */
    orbit: undefined,
    time: 0,
    isAnimated: false,
    shaderFillsPicture: false,
    threads: 1,
    /** As shares of the picture. */
    mouse: [0.5, 0.5],
};

/** @param {unknown} error */
const messageOf = (error) => (error instanceof Error ? error.message : String(error));
/** @param {unknown} error */
const showProblem = (error) => showText(part("problem"), messageOf(error));
/** @param {string[]} warnings */
const addWarnings = (warnings) => part("warnings").append(...warnings.map((text) => withText("li", text)));

/**
 * @param {[number, number]} size
 * @returns {import("./rastra/index.js").RenderOptions}
 */
function optionsAt(size) {
    const { time, mouse, orbit } = state;
    if (state.shaderFillsPicture)
        return { size, time, mouse: [Math.round(mouse[0] * size[0]), Math.round(mouse[1] * size[1])] };

    const shading = /** @type {"" | "flat" | "gouraud" | "phong" | "compare"} */ (select("shading").value);
    const look = shading === "compare" ? { compare: true } : { shading: shading || undefined };
    const zoom = Math.min(1, shading === "compare" ? 1 : size[0] / size[1]);
    return {
        size,
        time,
        zoom,
        camera: orbit?.view,
        ground: input("shadows").checked,
        shadows: input("shadows").checked,
        ...look,
    };
}

const display = new Display(canvas, {
    advance(seconds) {
        const turns = input("turn").checked && !state.shaderFillsPicture;
        const plays = input("play").checked && (state.isAnimated || /time/i.test(editor.text));
        if (turns) state.orbit?.turn(TURN_PER_SECOND * seconds, 0);
        if (plays) state.time += seconds;
        return turns || plays;
    },
    options: optionsAt,
    drawn(speed, warnings) {
        part("speed").textContent = `${speed}, on ${state.threads} ${state.threads === 1 ? "thread" : "threads"}`;
        addWarnings(warnings);
    },
    failed: showProblem,
});

function refresh() {
    if (state.orbit) display.refresh();
}

/** @param {import("./rastra/index.js").Info} info */
function describe(info) {
    const counts = /** @type {const} */ (["triangles", "lines", "points", "textures"])
        .filter((kind) => info[kind] > 0)
        .map((kind) => `${info[kind].toLocaleString("en")} ${info[kind] === 1 ? kind.slice(0, -1) : kind}`);
    part("facts").textContent = `${state.name}: ${counts.join(", ")}`;
    canvas.ariaLabel = `A picture of ${state.name}`;
    select("clip").replaceChildren(
        ...info.animations.map(({ name }, i) => new Option(name || `Clip ${i + 1}`, String(i))),
    );
    part("clip-row").hidden = info.animations.length === 0;
}

/** The menu's value is the folder "own" or "example", and a path in that. */
async function openChosenModel() {
    const [, origin, name] = /^(\w+)\/(.*)/s.exec(select("model").value) ?? [];
    part("progress").hidden = false;
    showProblem("");
    try {
        const files = origin === "own" ? state.files : new Map([[name, await fetchExample(name)]]);
        const { info, warnings, camera, threads } = await ask("open", { name, files });
        Object.assign(state, {
            name,
            threads,
            home: camera,
            orbit: new Orbit(camera),
            time: 0,
            isAnimated: info.animated,
        });
        describe(info);
        part("warnings").replaceChildren();
        addWarnings(warnings);
        if (state.shaderFillsPicture) editor.text = select("shader").value = "";
        await applyShader();
    } catch (error) {
        showProblem(error);
    } finally {
        part("progress").hidden = true;
    }
}

/** @param {import("./sources.js").Bundle} files */
async function offer(files) {
    const own = modelsAmong(files).map((path) => new Option(path, `own/${path}`));
    const examples = Object.entries(EXAMPLE_MODELS).map(([title, name]) => new Option(title, `example/${name}`));
    state.files = files;
    select("model").replaceChildren(...own, ...examples);
    await openChosenModel();
}

/** @param {import("./sources.js").Bundle} files */
async function take(files) {
    const [name, file] = [...files][0] ?? [];
    if (!file) showProblem("There is no file in that.");
    else if (files.size === 1 && /\.(frag|glsl)$/i.test(name)) await editShader(await file.text());
    else await offer(files);
}

async function applyShader() {
    try {
        state.shaderFillsPicture = await ask("shade", { source: editor.text.trim() && editor.text });
        editor.showError("");
        showProblem("");
    } catch (error) {
        editor.showError(messageOf(error));
    }
    refresh();
}

/** @param {string} text */
async function editShader(text) {
    editor.text = text;
    await applyShader();
}

async function aimLight() {
    const [across, height] = ["light-across", "light-height"].map((id) => (input(id).valueAsNumber * Math.PI) / 180);
    await ask("aimLight", {
        direction: [-Math.sin(across) * Math.cos(height), -Math.sin(height), -Math.cos(across) * Math.cos(height)],
    });
    refresh();
}

async function savePicture() {
    const href = URL.createObjectURL(await ask("png", optionsAt(display.sizeAt())));
    const name = state.shaderFillsPicture ? "shader" : state.name.replace(/.*\/|\.[^.]*$/gs, "");
    Object.assign(document.createElement("a"), { href, download: `${name}.png` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
}

function connectFiles() {
    for (const kind of ["files", "folder"]) {
        part(`pick-${kind}`).onclick = () => input(kind).click();
        input(kind).onchange = async () => {
            const files = picked(/** @type {FileList} */ (input(kind).files));
            input(kind).value = "";
            await take(files);
        };
    }
    document.ondragover = (event) => {
        event.preventDefault();
        document.body.classList.add("dropping");
    };
    document.ondragleave = () => document.body.classList.remove("dropping");
    document.ondrop = async (event) => {
        event.preventDefault();
        document.body.classList.remove("dropping");
        if (event.dataTransfer) await take(await dropped(event.dataTransfer));
    };
    select("model").onchange = openChosenModel;
    part("save").onclick = savePicture;
}

function connectView() {
    steerWith(canvas, (change) => {
        input("turn").checked = false;
        if (state.orbit) change(state.orbit);
        refresh();
    });
    canvas.addEventListener("pointermove", ({ offsetX, offsetY }) => {
        state.mouse = [offsetX / canvas.clientWidth, offsetY / canvas.clientHeight];
        if (state.shaderFillsPicture) refresh();
    });
    part("reset").onclick = () => {
        state.orbit = state.home && new Orbit(state.home);
        refresh();
    };
    new ResizeObserver(refresh).observe(part("stage"));
}

function connectLook() {
    for (const id of ["shading", "turn", "play", "shadows"]) part(id).onchange = refresh;
    part("light-across").oninput = part("light-height").oninput = aimLight;
    select("clip").onchange = async () => {
        await ask("choose", { animation: select("clip").value });
        state.time = 0;
        refresh();
    };

    const shaders = Object.entries(EXAMPLE_SHADERS).map(([title, name]) => new Option(title, name));
    select("shader").replaceChildren(new Option("No shader", ""), ...shaders);
    select("shader").onchange = async () => {
        const name = select("shader").value;
        await editShader(name && (await (await fetchExample(name)).text()));
    };
}

onunhandledrejection = ({ reason }) => showProblem(reason);
input("turn").checked = !matchMedia("(prefers-reduced-motion: reduce)").matches;
connectFiles();
connectView();
connectLook();
await offer(new Map());
