// The worker that loads and draws, so that the page itself never waits.
import { createRenderer } from "./rastra/index.js";

/** @typedef {import("./rastra/index.js").Scene} Scene */
/** @typedef {import("./rastra/index.js").RenderOptions} RenderOptions */

const starting = createRenderer();
/** @type {Scene | undefined} */
let model;
/** A shader that fills the picture, in place of the model. @type {Scene | undefined} */
let screen;

/** @param {RenderOptions} options */
async function render(options) {
    const scene = screen ?? model;
    if (!scene) throw new Error("Nothing is open.");
    return (await starting).render(scene, options);
}

export const tasks = {
    /**
     * The last model stays if this one cannot be read.
     * @param {{ name: string, files: Map<string, Blob> }} request
     */
    async open({ name, files }) {
        const renderer = await starting;
        const others = new Map([...files].filter(([path]) => path !== name));
        const loaded = await renderer.load(/** @type {Blob} */ (files.get(name)), { name, files: others });
        const { camera } = await renderer.render(loaded, { size: 64, zoom: 0.8, quality: "draft" });
        model?.dispose();
        model = loaded;
        return { info: loaded.info(), warnings: loaded.warnings, camera, threads: renderer.threads };
    },

    /**
     * The last shader stays if this one has an error.
     * @param {{ source: string }} request
     */
    async shade({ source }) {
        const fillsPicture = source !== "" && !/^\s*(flat\s+)?(in|varying)\s/m.test(source);
        const loaded = fillsPicture
            ? await (await starting).load(new Blob([source]), { name: "shader.frag" })
            : undefined;
        if (!loaded) model?.setShader(source ? { fragment: source } : null);
        screen?.dispose();
        screen = loaded;
        return fillsPicture;
    },

    /** @param {{ direction: [number, number, number] }} request */
    async aimLight({ direction }) {
        model?.aimLight(direction);
    },

    /** @param {{ animation: string }} request */
    async choose({ animation }) {
        model?.choose({ animation });
    },

    /** @param {RenderOptions} options */
    async draw(options) {
        const start = performance.now();
        const { color, width, height, warnings } = await render(options);
        return { color, width, height, warnings, ms: performance.now() - start };
    },

    /** @param {RenderOptions} options */
    async png(options) {
        return new Blob([await (await render(options)).png()], { type: "image/png" });
    },
};

/** @param {{ id: number, task: keyof typeof tasks, request: never }} message */
async function answer({ id, task, request }) {
    try {
        const result = await tasks[task](request);
        postMessage(
            { id, result },
            { transfer: result instanceof Object && "color" in result ? [result.color.buffer] : [] },
        );
    } catch (error) {
        postMessage({ id, error: error instanceof Error ? error.message : String(error) });
    }
}

let queue = Promise.resolve();
onmessage = ({ data }) => {
    queue = queue.then(() => answer(data));
};
postMessage({});
