import { Engine, RastraError } from "./engine.js";
import { MemoryFiles } from "./files.js";
import { Frame, PLANES } from "./frame.js";
import { argumentsOf, LOAD_FLAGS, RENDER_FLAGS } from "./options.js";
import { Scene } from "./scene.js";
import { nextTurn, node } from "./surroundings.js";

/** @typedef {import("./options.js").Bytes} Bytes */

const USED_NUMBERS = 12;

/**
 * Null for anything that is neither bytes nor a text.
 * @param {unknown} given
 */
async function bytesOf(given) {
    if (typeof given === "string") return new TextEncoder().encode(given);
    if (ArrayBuffer.isView(given)) return new Uint8Array(given.buffer, given.byteOffset, given.byteLength);
    if (given instanceof Blob) return new Uint8Array(await given.arrayBuffer());
    return /ArrayBuffer\]$/.test(Object.prototype.toString.call(given))
        ? new Uint8Array(/** @type {ArrayBuffer} */ (given))
        : null;
}

/**
 * @param {unknown} source
 * @param {string | undefined} name
 * @param {NonNullable<import("./options.js").LoadOptions["files"]>} files
 */
async function inMemory(source, name, files) {
    const isDescription = source instanceof Object && Object.getPrototypeOf(source) === Object.prototype;
    const path = name || (isDescription ? "scene.json" : /** @type {File} */ (source)?.name || "model");
    const given = [...(files instanceof Map ? files : Object.entries(files))];
    given.push([path, isDescription ? JSON.stringify(source) : /** @type {Bytes} */ (source)]);

    /** @type {[string, Uint8Array][]} */
    const entries = [];
    for (const [each, content] of given) {
        const bytes = await bytesOf(content);
        if (!bytes) throw new RastraError(`${each}: give it as bytes, such as a Uint8Array or a Blob`);
        entries.push([each, bytes]);
    }
    return { path: path === "-" ? "./-" : path, files: new MemoryFiles(entries) };
}

/** @param {string} path */
function onDisk(path) {
    if (!node) throw new RastraError(`${path}: a browser has no paths; fetch the file, and give its bytes`);
    if (path === "") throw new RastraError("the path is empty");
    return { path: node.withSlashes(path), files: new node.DiskFiles() };
}

/** @param {import("./options.js").View} view */
function numbersOf({ position, target = [0, 0, 0], up = [0, 0, 0], fov = 0 }) {
    const numbers = [position, target, up, fov].flat();
    if (numbers.length !== 10 || !numbers.every(Number.isFinite))
        throw new RastraError("a camera's position, target and up must each be three numbers");
    return Float64Array.from(numbers);
}

/** Memory and threads for rendering. Its work is done on the thread that calls it, so a page should use it in a worker. */
export class Renderer {
    #engine;
    #address;
    #used;

    /** @param {Engine} engine */
    constructor(engine) {
        this.#engine = engine;
        this.#address = engine.call("createRenderer", []).result;
        this.#used = engine.allocate(8 * USED_NUMBERS);
    }

    get threads() {
        return this.#engine.host.threads;
    }

    /** The bytes that it has taken so far. It reuses them, but WebAssembly cannot give any back. */
    get memory() {
        return this.#engine.host.heap.memory.buffer.byteLength;
    }

    /**
     * Reads a model, a scene file or a fragment shader. Bytes can reach no file but those in `files`.
     * @param {Bytes | string | Record<string, unknown>} source Bytes, a path in Node, or the keys of a scene file.
     * @param {import("./options.js").LoadOptions} options
     */
    async load(source, { name, files = {}, limits = {}, ...flags } = {}) {
        await nextTurn();
        const found = typeof source === "string" ? onDisk(source) : await inMemory(source, name, files);
        const limit = Object.entries(limits).map(([key, value]) => `${key}=${value}`);
        const loaded = this.#engine.call(
            "load",
            [argumentsOf({ ...flags, limit }, LOAD_FLAGS, found.path)],
            found.files,
        );
        return new Scene(this.#engine, loaded, found.path);
    }

    /**
     * A scene in the studio, of meshes from arrays.
     * @param {import("./scene.js").MeshArrays[]} meshes
     */
    createScene(...meshes) {
        const scene = new Scene(this.#engine, this.#engine.call("createScene", []), "scene");
        for (const mesh of meshes) scene.add(mesh);
        return scene;
    }

    /**
     * @param {Scene} scene
     * @param {import("./options.js").RenderOptions} options
     */
    async render(scene, { outputs = [], camera, ...flags } = {}) {
        if (!(scene instanceof Scene))
            throw new RastraError("render takes a scene, such as 'await renderer.load(...)' gives");
        const unknown = outputs.find((name) => !Object.hasOwn(PLANES, name));
        if (unknown)
            throw new RastraError(`'${unknown}' is not an output; these are: ${Object.keys(PLANES).join(", ")}`);

        const planes = outputs.reduce((bits, name) => bits | PLANES[name][0], 0);
        const request = [argumentsOf(flags, RENDER_FLAGS), planes, camera && numbersOf(camera), this.#used];
        const drawn = this.#engine.call("render", [this.#address, scene.addressIn(this.#engine), ...request]);
        try {
            return this.#copyFrame(drawn.result, new Set(/** @type {const} */ (["color", ...outputs])), drawn.warnings);
        } finally {
            this.#engine.free("freeImage", drawn.result);
        }
    }

    /**
     * @param {number} image
     * @param {Set<import("./options.js").Output>} outputs
     * @param {string[]} warnings
     */
    #copyFrame(image, outputs, warnings) {
        const { heap, exports } = this.#engine.host;
        const frame = new Frame(
            this.#engine,
            new Float64Array(heap.bytes(this.#used, 8 * USED_NUMBERS).slice().buffer),
            warnings,
        );
        for (const name of outputs) {
            const [bit, Type, width] = PLANES[name];
            const size = frame.width * frame.height * width * Type.BYTES_PER_ELEMENT;
            Object.assign(frame, { [name]: new Type(heap.bytes(exports.planeOf(image, bit), size).slice().buffer) });
        }
        return frame;
    }

    /** Stops its threads, and frees it with all its scenes. Node exits without this too. */
    dispose() {
        this.#engine.stop();
    }
}

/**
 * @param {object} [options]
 * @param {number} [options.threads] By default one for each core, up to 8. It is 1 where the host allows no threads.
 * @param {number} [options.memory] The most bytes that it may take. WebAssembly's limit is 4 GiB.
 */
export async function createRenderer({ threads, memory } = {}) {
    return new Renderer(await Engine.start({ threads, memory }));
}
