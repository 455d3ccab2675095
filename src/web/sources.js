// Where models come from: the examples, and files that are picked or dropped.

/** By path. @typedef {Map<string, Blob>} Bundle */

export const EXAMPLE_MODELS = {
    Teapot: "teapot.yaml",
    "Animated tentacle": "tentacle.glb",
    Gear: "gear.stl",
    "Gaussian splats": "knot.splat",
};

export const EXAMPLE_SHADERS = {
    "Cartoon, on the model": "cartoon.frag",
    "Ripples, over the picture": "ripples.frag",
    "Ray marching, over the picture": "blob.frag",
};

/** The likeliest to be the model come first. */
const MODEL_EXTENSIONS =
    "glb gltf vrm yaml yml obj 3mf ply spz splat stl off las pcd pts xyz zip gz csv npy json".split(" ");

/** @param {string} name */
export async function fetchExample(name) {
    const response = await fetch(`examples/${name}`);
    if (!response.ok) throw new Error(`${name}: cannot fetch: ${response.status} ${response.statusText}`);
    return response.blob();
}

/**
 * The paths that could be shown. If none looks like a model, all are, so that the reader can say what is wrong.
 * @param {Bundle} files
 */
export function modelsAmong(files) {
    const rank = (/** @type {string} */ path) => MODEL_EXTENSIONS.indexOf(path.toLowerCase().replace(/.*\./s, ""));
    const visible = [...files.keys()].filter((path) => !/(^|\/)(\.|__MACOSX)/.test(path));
    const models = visible.filter((path) => rank(path) >= 0).sort((a, b) => rank(a) - rank(b) || a.localeCompare(b));
    return models.length ? models : visible;
}

/**
 * @param {FileList} list
 * @returns {Bundle}
 */
export function picked(list) {
    return new Map([...list].map((file) => [file.webkitRelativePath || file.name, file]));
}

/**
 * @param {FileSystemEntry} entry
 * @param {Bundle} into
 */
async function gather(entry, into) {
    if (entry.isFile) {
        const file = await new Promise((resolve, reject) =>
            /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject),
        );
        into.set(entry.fullPath.slice(1), file);
        return;
    }
    const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
    for (;;) {
        /** @type {FileSystemEntry[]} */
        const some = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
        if (some.length === 0) return;
        for (const each of some) await gather(each, into);
    }
}

/** @param {DataTransfer} transfer */
export async function dropped(transfer) {
    const entries = [...transfer.items].map((item) => item.webkitGetAsEntry()).filter((entry) => entry !== null);
    if (entries.length === 0) return picked(transfer.files);

    /** @type {Bundle} */
    const files = new Map();
    for (const entry of entries) await gather(entry, files);
    return files;
}
