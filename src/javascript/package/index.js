// Rastra for Node and for browsers. docs/javascript.md is the manual.
export { createRenderer, Renderer } from "./renderer.js";
export { Scene } from "./scene.js";
export { Frame } from "./frame.js";
export { RastraError } from "./engine.js";

/** @typedef {import("./options.js").LoadOptions} LoadOptions */
/** @typedef {import("./options.js").RenderOptions} RenderOptions */
/** @typedef {import("./options.js").View} View */
/** @typedef {import("./scene.js").Info} Info */
/** @typedef {import("./scene.js").MeshArrays} MeshArrays */
