// The functions that the module imports. src/platform/web/host.h describes them.
import { fail } from "./files.js";
import { Heap } from "./heap.js";

/** @typedef {import("./files.js").Files} Files */
/** @typedef {Record<string, (...values: number[]) => number>} Exports */

/** WASI's numbers. @type {Record<string, number>} */
// prettier-ignore
const ERRNO = {
    EACCES: 2, EBADF: 8, EBUSY: 10, EDQUOT: 19, EEXIST: 20, EFBIG: 22, EINVAL: 28, EIO: 29, EISDIR: 31, ELOOP: 32,
    EMFILE: 33, ENAMETOOLONG: 37, ENOENT: 44, ENOSPC: 51, ENOTDIR: 54, EPERM: 63, EPIPE: 64, EROFS: 69, ESPIPE: 70,
};

/** @type {Record<number, string>} */
const CODE_PAGES = { 932: "shift_jis", 936: "gbk", 949: "euc-kr", 950: "big5", 10000: "macintosh" };
const ESCAPE = Symbol("escape");

/**
 * Turns what a function throws into an errno, with that sign.
 * @param {1 | -1} sign
 * @param {Record<string, (...values: any[]) => number | void>} functions
 */
function withErrno(sign, functions) {
    const guarded = Object.entries(functions).map(([name, run]) => [
        name,
        (/** @type {unknown[]} */ ...values) => {
            try {
                return run(...values) ?? 0;
            } catch (error) {
                const { code } = /** @type {{ code?: unknown }} */ (error);
                if (typeof code !== "string") throw error;
                return sign * (ERRNO[code] ?? ERRNO.EIO);
            }
        },
    ]);
    return Object.fromEntries(guarded);
}

/** One thread's instance of the module. */
export class Host {
    /** @type {Exports} */
    exports = {};
    /** While this is set, it receives what is written to standard output and standard error. @type {Uint8Array[][] | null} */
    printed = null;

    /**
     * @param {WebAssembly.Memory} memory
     * @param {Files} files
     * @param {number} threads
     */
    constructor(memory, files, threads) {
        this.heap = new Heap(memory);
        this.files = files;
        this.threads = threads;
    }

    /** @param {WebAssembly.Module} module */
    async instantiate(module) {
        const instance = await WebAssembly.instantiate(module, {
            env: { memory: this.heap.memory },
            host: { ...withErrno(-1, this.#fileFunctions()), ...this.#otherFunctions() },
            wasi_snapshot_preview1: withErrno(1, this.#wasiFunctions()),
        });
        this.exports = /** @type {Exports} */ (instance.exports);
    }

    /** @param {"__stack_pointer" | "__tls_size"} name */
    global(name) {
        return /** @type {WebAssembly.Global} */ (/** @type {unknown} */ (this.exports[name]));
    }

    /**
     * @param {import("./files.js").Status} status
     * @param {number} address
     */
    #putStatus({ kind, size, changed = 0, device = 0, number = 0 }, address) {
        const fields = this.heap.fields(address, 40);
        [kind, size, changed, device, number].forEach((value, i) => fields.setFloat64(8 * i, value, true));
    }

    /** @returns {Record<string, (...values: number[]) => number | void>} */
    #fileFunctions() {
        const { heap } = this;
        const refuse = () => fail("EROFS");
        return {
            statusOfPath: (path, follows, to) =>
                this.#putStatus(this.files.statusOfPath(heap.text(path), follows !== 0), to),
            statusOfFile: (file, to) => this.#putStatus(this.files.statusOfFile(file), to),
            open: (path, mode) => this.files.open(heap.text(path), mode),
            rename: (from, to) => (this.files.rename ?? refuse)(heap.text(from), heap.text(to)),
            remove: (path) => (this.files.remove ?? refuse)(heap.text(path)),
            createFolder: (path) => (this.files.createFolder ?? refuse)(heap.text(path)),
            resolve: (path, to, room) => heap.putText(this.files.resolve(heap.text(path)), to, room),
            list: (path, to, room) => heap.putText(this.files.list(heap.text(path)).join("\0"), to, room),
            temporaryName: (to, room) => heap.putText((this.files.temporaryName ?? refuse)(), to, room),
        };
    }

    /** @returns {Record<string, (...values: number[]) => number | boolean>} */
    #otherFunctions() {
        return {
            coreCount: () => this.threads,
            processNumber: () => globalThis.process?.pid ?? 1,
            isTerminal: (file) => !this.printed && (this.files.isTerminal?.(file) ?? false),
            decode: (page, text, to, room) => this.heap.putText(decode(page, this.heap.stringBytes(text)), to, room),
            attempt: (run, context) => this.#attempt(run, context),
            escape: () => {
                throw ESCAPE;
            },
        };
    }

    /**
     * @param {number} run
     * @param {number} context
     */
    #attempt(run, context) {
        const stack = this.global("__stack_pointer");
        const before = stack.value;
        try {
            this.exports.callBack(run, context);
            return true;
        } catch (error) {
            stack.value = before;
            if (error !== ESCAPE) throw error;
            return false;
        }
    }

    /**
     * @param {(bytes: Uint8Array) => number} move
     * @param {number} vectors
     * @param {number} count
     * @param {number} result
     */
    #transfer(move, vectors, count, result) {
        let total = 0;
        for (let i = 0; i < count; i++) {
            const vector = this.heap.fields(vectors + 8 * i, 8);
            const bytes = this.heap.bytes(vector.getUint32(0, true), vector.getUint32(4, true));
            const moved = bytes.length === 0 ? 0 : move(bytes);
            total += moved;
            if (moved < bytes.length) break;
        }
        this.heap.fields(result, 4).setUint32(0, total, true);
    }

    /**
     * @param {number} file
     * @param {Uint8Array} bytes
     */
    #write(file, bytes) {
        if (!this.printed || file > 2) return this.files.write(file, bytes);
        this.printed[file].push(bytes.slice());
        return bytes.length;
    }

    /** @returns {Record<string, (...values: any[]) => number | void>} */
    #wasiFunctions() {
        const { heap } = this;
        return {
            fd_read: (file, vectors, count, to) =>
                this.#transfer((into) => this.files.read(file, into), vectors, count, to),
            fd_write: (file, vectors, count, to) =>
                this.#transfer((bytes) => this.#write(file, bytes), vectors, count, to),
            fd_close: (file) => (file > 2 ? this.files.close(file) : 0),
            fd_seek: (file, offset, whence, to) => {
                heap.fields(to, 8).setBigInt64(0, BigInt(this.files.seek(file, Number(offset), whence)), true);
            },
            fd_fdstat_get: (_file, to) => void heap.bytes(to, 24).fill(0),
            fd_fdstat_set_flags: () => 0,
            environ_get: () => 0,
            environ_sizes_get: (count, size) => [count, size].forEach((to) => heap.bytes(to, 4).fill(0)),
            path_open: () => fail("EPERM"),
            fd_prestat_get: () => fail("EBADF"),
            fd_prestat_dir_name: () => fail("EBADF"),
            clock_time_get: (_clock, _precision, to) => {
                heap.fields(to, 8).setBigInt64(0, BigInt(Math.round(1e6 * performance.now())), true);
            },
            random_get: (to, size) => heap.bytes(to, size).set(crypto.getRandomValues(new Uint8Array(size))),
            proc_exit: (status) => {
                throw new Error(`the module gave up, with the status ${status}`);
            },
        };
    }
}

/**
 * Empty if the bytes are not of that code page, or it is one that JavaScript lacks.
 * @param {number} page
 * @param {Uint8Array} bytes
 */
function decode(page, bytes) {
    try {
        return new TextDecoder(CODE_PAGES[page] ?? `windows-${page}`, { fatal: true }).decode(bytes);
    } catch {
        return "";
    }
}
