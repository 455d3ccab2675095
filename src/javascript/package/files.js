// The files that the module sees. These are in memory; node.js has those on disk.

/** As file_kind in platform/files.h. */
export const KIND = { file: 1, folder: 2, device: 3, other: 4 };

/** @typedef {{ kind: number, size: number, changed?: number, device?: number, number?: number }} Status */

/**
 * A method that fails throws an error with a `code` such as "ENOENT". Those that are left out are refused.
 * @typedef {object} Files
 * @property {(path: string, followsLink: boolean) => Status} statusOfPath
 * @property {(file: number) => Status} statusOfFile
 * @property {(path: string, mode: number) => number} open
 * @property {(file: number) => void} close
 * @property {(file: number, into: Uint8Array) => number} read
 * @property {(file: number, bytes: Uint8Array) => number} write
 * @property {(file: number, offset: number, whence: number) => number} seek
 * @property {(path: string) => string} resolve
 * @property {(path: string) => string[]} list
 * @property {(from: string, to: string) => void} [rename]
 * @property {(path: string) => void} [remove]
 * @property {(path: string) => void} [createFolder]
 * @property {() => string} [temporaryName]
 * @property {(file: number) => boolean} [isTerminal]
 */

/**
 * @param {string} code
 * @returns {never}
 */
export function fail(code) {
    throw Object.assign(new Error(code), { code });
}

/** @param {string} path */
function absolute(path) {
    /** @type {string[]} */
    const parts = [];
    for (const part of path.split("/")) {
        if (part === "..") parts.pop();
        else if (part !== "." && part !== "") parts.push(part);
    }
    return `/${parts.join("/")}`;
}

/**
 * Files that can only be read. Nothing else on the machine can be reached through them.
 * @implements {Files}
 */
export class MemoryFiles {
    /** @type {Map<string, Uint8Array>} */
    #contents = new Map();
    /** @type {Map<string, Set<string>>} */
    #folders = new Map([["/", new Set()]]);
    /** @type {Map<number, { bytes: Uint8Array, position: number }>} */
    #opened = new Map();
    #nextNumber = 3;

    /** @param {Iterable<[string, Uint8Array]>} entries */
    constructor(entries = []) {
        for (const [path, bytes] of entries) {
            this.#contents.set(absolute(path), bytes);
            let folder = "/";
            for (const name of absolute(path).slice(1).split("/")) {
                this.#folders.set(folder, (this.#folders.get(folder) ?? new Set()).add(name));
                folder = absolute(`${folder}/${name}`);
            }
        }
    }

    /** @param {number} file */
    #entry(file) {
        return this.#opened.get(file) ?? fail("EBADF");
    }

    /** @param {string} path */
    statusOfPath(path) {
        const bytes = this.#contents.get(absolute(path));
        if (bytes) return { kind: KIND.file, size: bytes.length };
        return this.#folders.has(absolute(path)) ? { kind: KIND.folder, size: 0 } : fail("ENOENT");
    }

    /** @param {number} file */
    statusOfFile(file) {
        return { kind: KIND.file, size: this.#entry(file).bytes.length };
    }

    /**
     * @param {string} path
     * @param {number} mode
     */
    open(path, mode) {
        if (mode !== 0) fail("EROFS");
        this.#opened.set(this.#nextNumber, {
            bytes: this.#contents.get(absolute(path)) ?? fail("ENOENT"),
            position: 0,
        });
        return this.#nextNumber++;
    }

    /** @param {number} file */
    close(file) {
        this.#opened.delete(file);
    }

    /**
     * @param {number} file
     * @param {Uint8Array} into
     */
    read(file, into) {
        const entry = this.#entry(file);
        const part = entry.bytes.subarray(entry.position, entry.position + into.length);
        into.set(part);
        entry.position += part.length;
        return part.length;
    }

    /** @returns {never} */
    write() {
        fail("EROFS");
    }

    /**
     * @param {number} file
     * @param {number} offset
     * @param {number} whence
     */
    seek(file, offset, whence) {
        const entry = this.#entry(file);
        entry.position = offset + [0, entry.position, entry.bytes.length][whence];
        return entry.position;
    }

    /** @param {string} path */
    resolve(path) {
        this.statusOfPath(path);
        return absolute(path);
    }

    /** @param {string} path */
    list(path) {
        return [...(this.#folders.get(absolute(path)) ?? fail("ENOENT"))];
    }
}
