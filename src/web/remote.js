// The page's side of painter.js.

/** @typedef {typeof import("./painter.js").tasks} Tasks */
/** @typedef {{ [Name in keyof Tasks]: Awaited<ReturnType<Tasks[Name]>> }} Results */

const worker = new Worker(new URL("./painter.js", import.meta.url), { type: "module" });
/** @type {Map<number, { resolve(result: never): void, reject(error: Error): void }>} */
const waiting = new Map();
let lastId = 0;

// A module worker drops what is sent to it while its imports still wait, so it says when it listens.
const listening = new Promise((resolve, reject) => {
    worker.onerror = () =>
        reject(new Error("This browser cannot run Rastra. It needs WebAssembly with SIMD, and module workers."));
    worker.onmessage = ({ data }) => {
        resolve(null);
        if (data.error === undefined) waiting.get(data.id)?.resolve(/** @type {never} */ (data.result));
        else waiting.get(data.id)?.reject(new Error(data.error));
        waiting.delete(data.id);
    };
});

/**
 * @template {keyof Tasks} Name
 * @param {Name} task
 * @param {Parameters<Tasks[Name]>[0]} request
 * @returns {Promise<Results[Name]>}
 */
export async function ask(task, request) {
    await listening;
    return new Promise((resolve, reject) => {
        waiting.set(++lastId, { resolve, reject });
        worker.postMessage({ id: lastId, task, request });
    });
}
