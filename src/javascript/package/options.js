// The options of a load and of a render. Most are those of the command line, and are passed on as its arguments.
import { RastraError } from "./engine.js";

/** @typedef {ArrayBufferLike | ArrayBufferView | Blob} Bytes */
/** @typedef {readonly [number, number, number]} Vector */
/** A name, "#rrggbb", or red, green and blue from 0 to 1. @typedef {string | Vector} Color */
/** @typedef {"color" | "depth" | "normals" | "ids" | "positions" | "barycentrics" | "objects"} Output */

/**
 * A camera in perspective.
 * @typedef {object} View
 * @property {Vector} position
 * @property {Vector} [target] The origin by default.
 * @property {Vector} [up] The scene's own by default.
 * @property {number} [fov] Vertical, in degrees.
 */

/**
 * @typedef {object} LoadOptions
 * @property {string} [name] For bytes: the file's name, which messages give and side files are found from.
 * @property {Record<string, Bytes | string> | Map<string, Bytes | string>} [files] For bytes: the side files, by path.
 * @property {boolean} [strict] A warning is an error.
 * @property {string} [root] For a path: side files must lie under this folder.
 * @property {Record<string, number>} [limits] Such as `{ triangles: 1e6 }`.
 * @property {number} [creaseAngle]
 * @property {number | string} [scene] One of a glTF file's scenes, or of a project's plates.
 * @property {string} [scalars] The property to colour by.
 * @property {string} [environment] The path of a panorama, "studio" or "none".
 * @property {string | string[]} [shader] The paths of the stages of a program for every object.
 * @property {string | string[]} [uniform] Such as "iChannel0=wood.png".
 */

/**
 * @typedef {object} RenderOptions
 * @property {number | readonly [number, number]} [size]
 * @property {readonly Output[]} [outputs] The colour is always there.
 * @property {View} [camera]
 * @property {number} [time] The scene stays at that instant afterwards.
 * @property {readonly [number, number, number, number]} [region] As x, y, width and height.
 * @property {"draft" | "normal" | "best"} [quality]
 * @property {1 | 4 | 8} [samples]
 * @property {"flat" | "gouraud" | "phong" | "unlit" | "normals" | "toon"} [shading]
 * @property {"fill" | "wireframe" | "points"} [polygonMode]
 * @property {Color} [background] It may also be "transparent".
 * @property {Color} [color]
 * @property {"front" | "right" | "back" | "left" | "top" | "bottom" | "iso"} [view]
 * @property {"x" | "y" | "z" | "-x" | "-y" | "-z"} [up]
 * @property {number} [azimuth]
 * @property {number} [elevation]
 * @property {number} [zoom]
 * @property {number} [fov]
 * @property {boolean} [ortho]
 * @property {readonly number[]} [distortion]
 * @property {boolean} [compare]
 * @property {boolean} [shadows]
 * @property {boolean} [occlusion]
 * @property {boolean} [ground]
 * @property {boolean} [edges]
 * @property {boolean} [outlines]
 * @property {boolean} [grid]
 * @property {boolean} [axes]
 * @property {boolean} [dimensions]
 * @property {boolean} [linear]
 * @property {boolean} [noTextures]
 * @property {boolean} [noLegend]
 * @property {number} [exposure]
 * @property {number} [eyeDome]
 * @property {number} [lineWidth]
 * @property {number} [pointSize]
 * @property {number} [sky]
 * @property {number} [environmentRotation]
 * @property {"auto" | "none" | "neutral"} [toneMap]
 * @property {"viridis" | "coolwarm" | "grey" | "classes"} [colormap]
 * @property {readonly [number, number]} [range]
 * @property {string | string[]} [section] Such as "x=0.5".
 * @property {string | string[]} [label] Such as "0,1,0=Top".
 * @property {readonly [number, number]} [mouse] A pixel, for shaders.
 */

/**
 * @typedef {object} Choices
 * @property {number | string} [animation]
 * @property {number | string} [variant]
 * @property {number | string} [camera]
 * @property {"file"} [lights]
 */

export const LOAD_FLAGS = "strict root creaseAngle scene scalars environment shader uniform limit".split(" ");
export const CHOICE_FLAGS = "animation variant camera lights".split(" ");
export const RENDER_FLAGS = `size time region quality samples shading polygonMode background color view up azimuth
    elevation zoom fov ortho distortion compare shadows occlusion ground edges outlines grid axes dimensions linear
    noTextures noLegend exposure eyeDome lineWidth pointSize sky environmentRotation toneMap colormap range section
    label mouse`.split(/\s+/);

/**
 * @param {string} name
 * @param {unknown} value
 * @returns {string[]}
 */
function flagsOf(name, value) {
    const flag = `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
    if (value === undefined || value === null || value === false) return [];
    if (value === true) return [flag];
    if (!Array.isArray(value)) return [`${flag}=${value}`];
    if (value.every((each) => typeof each === "string")) return value.map((each) => `${flag}=${each}`);
    return [`${flag}=${value.join(name === "size" ? "x" : ",")}`];
}

/**
 * @param {object} options
 * @param {string[]} allowed
 * @param {string} input
 */
export function argumentsOf(options, allowed, input = "scene") {
    const unknown = Object.keys(options).find((name) => !allowed.includes(name));
    if (unknown) throw new RastraError(`'${unknown}' is not an option here; these are: ${allowed.join(", ")}`);
    return [...Object.entries(options).flatMap(([name, value]) => flagsOf(name, value)), "--", input];
}
