// What differs between Node and a browser.

/** Null in a browser. */
export const node = globalThis.process?.versions?.node ? await import("./node.js") : null;

/** A browser shares memory only on an isolated page, and never lets the page's own thread wait for others. */
export const allowsThreads = node !== null || (globalThis.crossOriginIsolated === true && !("document" in globalThis));

export function coreCount() {
    return node ? node.coreCount() : (navigator.hardwareConcurrency ?? 1);
}

export async function compileModule() {
    const place = new URL("./rastra.wasm", import.meta.url);
    if (node) return WebAssembly.compile(await node.readFile(place));

    // Streaming would need a type that not every file server gives.
    const response = await fetch(place);
    if (!response.ok) throw new Error(`${place}: cannot fetch: ${response.status} ${response.statusText}`);
    return WebAssembly.compile(await response.arrayBuffer());
}

/**
 * Resolves when the worker says that it is ready.
 * @param {import("./worker.js").Assignment} assignment
 * @returns {Promise<{ terminate(): unknown }>}
 */
export function startWorker(assignment) {
    if (node) return node.startWorker(new URL("./worker.js", import.meta.url), assignment);
    return new Promise((resolve, reject) => {
        const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
        worker.onerror = reject;
        worker.onmessage = () => resolve(worker);
        worker.postMessage(assignment);
    });
}

/** Lets the event loop turn, which is when scenes that nobody holds are freed. */
export function nextTurn() {
    return new Promise((resolve) => (node ? setImmediate(resolve) : setTimeout(resolve)));
}
