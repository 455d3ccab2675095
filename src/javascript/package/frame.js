/**
 * Each output's bit in rastra_plane, its type, and its numbers for each pixel.
 * @type {Record<import("./options.js").Output, [number, Uint8ClampedArrayConstructor | Float32ArrayConstructor | Uint32ArrayConstructor, number]>}
 */
export const PLANES = {
    color: [1, Uint8ClampedArray, 4],
    depth: [2, Float32Array, 1],
    normals: [4, Float32Array, 3],
    ids: [8, Uint32Array, 2],
    positions: [16, Float32Array, 3],
    barycentrics: [32, Float32Array, 3],
    objects: [128, Uint32Array, 1],
};

/** A picture, and the data that was asked for with it. Rows run from top to bottom, and the arrays are your own. */
export class Frame {
    /** Red, green, blue and straight alpha, as `ImageData` takes them. @type {Uint8ClampedArray<ArrayBuffer>} */
    color = new Uint8ClampedArray();
    /** The distance along the view axis, or 0 where nothing is drawn. @type {Float32Array | undefined} */
    depth;
    /** Three numbers for each pixel, in the camera's space. @type {Float32Array | undefined} */
    normals;
    /** Two for each pixel: the part and the triangle, both from 1. @type {Uint32Array | undefined} */
    ids;
    /** Three for each pixel, in the world. @type {Float32Array | undefined} */
    positions;
    /** Three for each pixel. @type {Float32Array | undefined} */
    barycentrics;
    /** Which of the scene's objects each pixel shows, from 1. @type {Uint32Array | undefined} */
    objects;
    #engine;

    /**
     * @param {import("./engine.js").Engine} engine
     * @param {Float64Array} used As binding.h gives it.
     * @param {string[]} warnings
     */
    constructor(engine, used, warnings) {
        const vector = (/** @type {number} */ i) => /** @type {const} */ ([used[i], used[i + 1], used[i + 2]]);
        this.#engine = engine;
        this.width = used[10];
        this.height = used[11];
        this.warnings = warnings;
        /** Where the camera stood. @type {Required<import("./options.js").View>} */
        this.camera = { position: vector(0), target: vector(3), up: vector(6), fov: used[9] };
    }

    /** The colours, as the bytes of a PNG file. */
    async png() {
        return this.#engine.call("encodePng", [this.color, this.width, this.height]).output;
    }
}
