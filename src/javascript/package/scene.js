import { RastraError } from "./engine.js";
import { argumentsOf, CHOICE_FLAGS } from "./options.js";

/** @typedef {import("./engine.js").Engine} Engine */

/**
 * What `rastra info --json` prints.
 * @typedef {object} Info
 * @property {string} format
 * @property {number} triangles
 * @property {number} lines
 * @property {number} points
 * @property {number} objects
 * @property {number} materials
 * @property {number} textures
 * @property {number} lights
 * @property {boolean} animated
 * @property {[number[], number[]] | null} bounds
 * @property {string | null} unit
 * @property {{ name: string, seconds: number }[]} animations
 * @property {string[]} cameras
 * @property {string[]} variants
 * @property {string[]} scenes
 * @property {string[]} scalars
 * @property {string[]} files
 */

/**
 * The arrays are copied.
 * @typedef {object} MeshArrays
 * @property {ArrayLike<number>} positions Three for each vertex.
 * @property {ArrayLike<number>} [indices] By default the vertices are taken in order.
 * @property {ArrayLike<number>} [normals] Three for each vertex. By default they are computed.
 * @property {ArrayLike<number>} [colors] Three or four for each vertex: from 0 to 1, or bytes in an array of bytes.
 * @property {ArrayLike<number>} [scalars] One for each vertex, which a colour map shows.
 * @property {"triangles" | "lines" | "points"} [primitive]
 */

const PRIMITIVES = ["triangles", "lines", "points"];

/** @type {FinalizationRegistry<{ engine: Engine, address: number }>} */
const forgotten = new FinalizationRegistry(({ engine, address }) => engine.free("freeScene", address));

/**
 * @param {string} name
 * @param {ArrayLike<number> | undefined} values
 * @param {number[]} lengths
 */
function checkLength(name, values, lengths) {
    if (values && !lengths.includes(values.length))
        throw new RastraError(`${name} must have ${lengths.join(" or ")} numbers, not ${values.length}`);
}

/** @param {ArrayLike<number>} positions */
function countVertices(positions) {
    if (positions?.length % 3 !== 0) throw new RastraError("positions must have three numbers for each vertex");
    return positions.length / 3;
}

/**
 * @param {ArrayLike<number>} colors
 * @param {number} count
 */
function withAlpha(colors, count) {
    const full = colors instanceof Uint8Array || colors instanceof Uint8ClampedArray ? 255 : 1;
    const width = colors.length / count;
    return new Float32Array(4 * count).map((_, i) => (i % 4 < width ? colors[(i >> 2) * width + (i % 4)] / full : 1));
}

/** What a renderer has loaded. Its memory is freed by `dispose`, or some time after nothing refers to it. */
export class Scene {
    #engine;
    #address;
    #name;

    /**
     * @param {Engine} engine
     * @param {{ result: number, warnings: string[] }} made
     * @param {string} name
     */
    constructor(engine, { result, warnings }, name) {
        this.#engine = engine;
        this.#address = result;
        this.#name = name;
        /** What in the file was left out of the picture. */
        this.warnings = warnings;
        forgotten.register(this, { engine, address: result }, this);
    }

    /**
     * For the package's own use.
     * @param {Engine} engine
     */
    addressIn(engine) {
        if (engine !== this.#engine) throw new RastraError("the scene belongs to another renderer");
        if (this.#address === 0) throw new RastraError("the scene has been disposed of");
        return this.#address;
    }

    /**
     * @param {string} name
     * @param {import("./engine.js").Argument[]} values
     */
    #call(name, ...values) {
        return this.#engine.call(name, [this.addressIn(this.#engine), ...values]);
    }

    /** @returns {Info} */
    info() {
        return JSON.parse(new TextDecoder().decode(this.#call("describe", this.#name).output));
    }

    /**
     * Chooses among what a model brings, by number or by name.
     * @param {import("./options.js").Choices} choices
     */
    choose(choices) {
        this.#call("choose", argumentsOf(choices, CHOICE_FLAGS));
    }

    /**
     * Adds a mesh, and returns its number in a frame's `objects`.
     * @param {MeshArrays} mesh
     */
    add({ positions, indices, normals, colors, scalars, primitive = "triangles" }) {
        const count = countVertices(positions);
        if (!PRIMITIVES.includes(primitive)) throw new RastraError(`primitive must be one of ${PRIMITIVES.join(", ")}`);
        checkLength("normals", normals, [3 * count]);
        checkLength("colors", colors, [3 * count, 4 * count]);
        checkLength("scalars", scalars, [count]);

        const vertices = [
            Float32Array.from(positions),
            normals && Float32Array.from(normals),
            colors && withAlpha(colors, count),
            scalars && Float64Array.from(scalars),
        ];
        const corners = [indices?.length, indices && Uint32Array.from(indices)];
        return this.#call("addMesh", PRIMITIVES.indexOf(primitive), count, ...vertices, ...corners).result;
    }

    /**
     * Moves the vertices of a mesh that `add` made, which is far quicker than making a new one.
     * @param {number} object
     * @param {ArrayLike<number>} positions
     */
    update(object, positions) {
        this.#call("updateMesh", object, countVertices(positions), Float32Array.from(positions));
    }

    /**
     * Draws every object with a program in GLSL, or with none again. If it has an error, the last one stays.
     * @param {{ vertex?: string, fragment?: string } | null} sources
     */
    setShader(sources) {
        this.#call("setShader", sources?.vertex, sources?.fragment);
    }

    /** @param {Record<string, number | ArrayLike<number>>} uniforms A matrix goes row by row. */
    setUniforms(uniforms) {
        for (const [name, value] of Object.entries(uniforms)) {
            const numbers = Float64Array.from(typeof value === "number" ? [value] : value);
            this.#call("setUniform", name, numbers, numbers.length);
        }
    }

    /**
     * Makes the first light a distant one that follows the camera.
     * @param {import("./options.js").Vector} direction The way that it travels, with x right, y up and z backward.
     */
    aimLight(direction) {
        this.#call("aimLight", ...direction);
    }

    dispose() {
        if (forgotten.unregister(this)) this.#engine.free("freeScene", this.#address);
        this.#address = 0;
    }
}
