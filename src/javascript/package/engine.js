// The module with its memory and its helper threads, and the way in which it is called.
import { MemoryFiles } from "./files.js";
import { Host } from "./host.js";
import { allowsThreads, compileModule, coreCount, startWorker } from "./surroundings.js";

const PAGE = 1 << 16;
const FIRST_PAGES = 128;
const MOST_PAGES = 65535;
const WORKER_STACK = 2 << 20;
const USUAL_MOST_THREADS = 8;
const MOST_THREADS = 64;

/** A file could not be read, an option makes no sense, or memory ran out. The renderer goes on working. */
export class RastraError extends Error {
    name = "RastraError";
}

/** @type {Promise<WebAssembly.Module> | undefined} */
let compiled;

/**
 * A phone may refuse to set so much address space aside.
 * @param {number} bytes
 */
function createMemory(bytes) {
    for (let pages = Math.min(Math.floor(bytes / PAGE), MOST_PAGES); pages >= FIRST_PAGES; pages >>= 1) {
        try {
            return new WebAssembly.Memory({ initial: FIRST_PAGES, maximum: pages, shared: true });
        } catch (error) {
            if (!(error instanceof RangeError)) throw error;
        }
    }
    throw new RastraError("out of memory");
}

/** @param {Uint8Array[]} parts */
function joined(parts) {
    const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
    let filled = 0;
    for (const part of parts) {
        whole.set(part, filled);
        filled += part.length;
    }
    return whole;
}

/**
 * A text, a list of texts or a typed array is copied into the module for the length of a call.
 * @typedef {number | string | string[] | ArrayBufferView | undefined} Argument
 */

/** @param {string | string[] | ArrayBufferView} value */
function bytesOf(value) {
    if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
    const texts = [value].flat();
    if (texts.some((text) => text.includes("\0"))) throw new RastraError("a text cannot hold a null character");
    return new TextEncoder().encode(`${texts.join("\0")}\0\0`);
}

export class Engine {
    /** @type {Host | null} */
    #host;
    /** @type {{ terminate(): unknown }[]} */
    #workers = [];

    /** @param {Host} host */
    constructor(host) {
        this.#host = host;
    }

    /**
     * `disk` is for the command line, all of whose threads use files.
     * @param {{ threads?: number, memory?: number, disk?: import("./files.js").Files & { positions: Float64Array } }} options
     */
    static async start({ threads = Math.min(coreCount(), USUAL_MOST_THREADS), memory = Infinity, disk }) {
        if (!Number.isInteger(threads) || threads < 1) throw new RastraError("threads must be a whole number from 1");
        const host = new Host(
            createMemory(memory),
            disk ?? new MemoryFiles(),
            allowsThreads ? Math.min(threads, MOST_THREADS) : 1,
        );
        const module = await (compiled ??= compileModule()).catch((error) => {
            compiled = undefined;
            throw error;
        });
        await host.instantiate(module);
        host.exports._initialize();

        const engine = new Engine(host);
        await engine.#startWorkers(module, disk?.positions);
        return engine;
    }

    /**
     * A host may refuse workers, and then fewer threads do the work.
     * @param {WebAssembly.Module} module
     * @param {Float64Array} [positions]
     */
    async #startWorkers(module, positions) {
        const { host } = this;
        const started = Array.from({ length: host.threads - 1 }, async (_, slot) => {
            const block = this.allocate(WORKER_STACK + host.global("__tls_size").value + 64);
            const stackTop = 64 * Math.ceil((block + WORKER_STACK) / 64);
            return startWorker({ module, memory: host.heap.memory, threads: host.threads, slot, stackTop, positions });
        });
        const outcomes = await Promise.allSettled(started);
        this.#workers = outcomes.flatMap((outcome) => (outcome.status === "fulfilled" ? [outcome.value] : []));
        host.threads = this.#workers.length + 1;
    }

    get host() {
        if (!this.#host) throw new RastraError("the renderer has been disposed of");
        return this.#host;
    }

    /** @param {number} size */
    allocate(size) {
        const address = size < 2 ** 31 ? this.host.exports.allocate(size) >>> 0 : 0;
        if (address === 0) throw new RastraError("out of memory");
        return address;
    }

    /**
     * @param {string} name
     * @param {Argument[]} values
     */
    invoke(name, values) {
        const { host } = this;
        const stackBefore = host.global("__stack_pointer").value;
        /** @type {number[]} */
        const lent = [];
        try {
            const numbers = values.map((value) => {
                if (value === undefined || typeof value === "number") return value ?? 0;
                const bytes = bytesOf(value);
                const address = this.allocate(bytes.length);
                lent.push(address);
                host.heap.bytes(address, bytes.length).set(bytes);
                return address;
            });
            return host.exports[name](...numbers) >>> 0;
        } finally {
            host.global("__stack_pointer").value = stackBefore;
            for (const address of lent) host.exports.release(address);
        }
    }

    /**
     * Calls a function of binding.h. What it says is thrown if it fails, and otherwise comes back as warnings.
     * @param {string} name
     * @param {Argument[]} values
     * @param {import("./files.js").Files} files
     */
    call(name, values, files = new MemoryFiles()) {
        const { host } = this;
        /** @type {Uint8Array[][]} */
        const printed = [[], [], []];
        Object.assign(host, { files, printed });
        try {
            const result = this.invoke(name, values);
            const lines = new TextDecoder().decode(joined(printed[2])).split("\n").filter(Boolean);
            if (result !== 0) return { result, output: joined(printed[1]), warnings: lines };
            const errors = lines.filter((line) => !/(^|: )warning: /.test(line));
            throw new RastraError((errors.length ? errors : lines).join("\n").replace(/^rastra( render)?: /, ""));
        } finally {
            Object.assign(host, { files: new MemoryFiles(), printed: null });
        }
    }

    /**
     * It does nothing once the engine has stopped, since all its memory goes with it.
     * @param {string} name
     * @param {number} address
     */
    free(name, address) {
        this.#host?.exports[name](address);
    }

    stop() {
        for (const worker of this.#workers.splice(0)) worker.terminate();
        this.#host = null;
    }
}
