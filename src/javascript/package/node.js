// All that needs Node. A browser never loads this file.
import fs from "node:fs";
import os from "node:os";
import paths from "node:path";
import tty from "node:tty";
import { randomUUID } from "node:crypto";
import { parentPort, Worker } from "node:worker_threads";
import { fail, KIND } from "./files.js";

export { parentPort };
export const readFile = fs.promises.readFile;
export const coreCount = () => os.availableParallelism();

/**
 * It does not keep Node running, once it is ready.
 * @param {URL} script
 * @param {unknown} message
 * @returns {Promise<{ terminate(): unknown }>}
 */
export function startWorker(script, message) {
    return new Promise((resolve, reject) => {
        const worker = new Worker(script, { execArgv: [], trackUnmanagedFds: false });
        worker.once("error", reject);
        worker.once("message", () => {
            worker.unref();
            resolve(worker);
        });
        worker.postMessage(message);
    });
}

/** @param {fs.Stats} found */
function statusFrom(found) {
    const kind = found.isFile()
        ? KIND.file
        : found.isDirectory()
          ? KIND.folder
          : found.isCharacterDevice()
            ? KIND.device
            : KIND.other;
    return { kind, size: found.size, changed: found.mtimeMs, device: found.dev, number: found.ino };
}

/**
 * A standard stream may have been left in the mode in which it does not wait.
 * @param {() => number} transfer
 */
function whenReady(transfer) {
    for (;;) {
        try {
            return transfer();
        } catch (error) {
            const { code } = /** @type {NodeJS.ErrnoException} */ (error);
            if (code === "EOF") return 0;
            if (code !== "EAGAIN") throw error;
            Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
        }
    }
}

const STREAM = -1;
const MOST_FILES = 1 << 16;

/** @typedef {import("./files.js").Files} Files */

/** @implements {Files} */
export class DiskFiles {
    /**
     * Node cannot seek, so the position in each open file is kept here, where every thread sees it.
     * @param {Float64Array} positions
     */
    constructor(positions = new Float64Array(new SharedArrayBuffer(8 * MOST_FILES)).fill(STREAM, 0, 3)) {
        this.positions = positions;
    }

    /**
     * @param {string} path
     * @param {boolean} followsLink
     */
    statusOfPath(path, followsLink) {
        return statusFrom(followsLink ? fs.statSync(path) : fs.lstatSync(path));
    }

    /** @param {number} file */
    statusOfFile(file) {
        return this.positions[file] === STREAM ? { kind: KIND.other, size: 0 } : statusFrom(fs.fstatSync(file));
    }

    /**
     * @param {string} path
     * @param {number} mode
     */
    open(path, mode) {
        const file = fs.openSync(path, ["r", fs.constants.O_WRONLY, "wx+"][mode]);
        if (file >= MOST_FILES) {
            fs.closeSync(file);
            fail("EMFILE");
        }
        const found = fs.fstatSync(file);
        this.positions[file] = found.isFIFO() || found.isSocket() || (mode !== 0 && !found.isFile()) ? STREAM : 0;
        return file;
    }

    /** @param {number} file */
    close(file) {
        if (file > 2) fs.closeSync(file);
    }

    /**
     * @param {(file: number, bytes: Uint8Array, start: number, size: number, position: number | null) => number} move
     * @param {number} file
     * @param {Uint8Array} bytes
     */
    #transfer(move, file, bytes) {
        const position = this.positions[file];
        const count = whenReady(() => move(file, bytes, 0, bytes.length, position === STREAM ? null : position));
        if (position !== STREAM) this.positions[file] += count;
        return count;
    }

    /**
     * @param {number} file
     * @param {Uint8Array} into
     */
    read(file, into) {
        return this.#transfer(fs.readSync, file, into);
    }

    /**
     * @param {number} file
     * @param {Uint8Array} bytes
     */
    write(file, bytes) {
        return this.#transfer(fs.writeSync, file, bytes);
    }

    /**
     * @param {number} file
     * @param {number} offset
     * @param {number} whence
     */
    seek(file, offset, whence) {
        if (this.positions[file] === STREAM) fail("ESPIPE");
        this.positions[file] = offset + [0, this.positions[file], fs.fstatSync(file).size][whence];
        return this.positions[file];
    }

    /** @param {string} path */
    resolve(path) {
        return withSlashes(fs.realpathSync.native(path));
    }

    /** @param {string} path */
    list(path) {
        return fs.readdirSync(path);
    }

    /**
     * The new file takes the permissions of the one that it replaces.
     * @param {string} from
     * @param {string} to
     */
    rename(from, to) {
        const old = fs.statSync(to, { throwIfNoEntry: false });
        if (old) fs.chmodSync(from, old.mode & 0o777);
        fs.renameSync(from, to);
    }

    remove = fs.unlinkSync;
    isTerminal = tty.isatty;

    /** @param {string} path */
    createFolder(path) {
        fs.mkdirSync(path);
    }

    temporaryName() {
        return withSlashes(paths.join(os.tmpdir(), `rastra-${randomUUID()}`));
    }
}

/**
 * The module takes only forward slashes.
 * @param {string} path
 */
export function withSlashes(path) {
    return path.replaceAll(paths.sep, "/");
}
