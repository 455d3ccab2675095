// The module's memory, as JavaScript sees it. An address above 2 GiB comes out of the module as a negative number.

const encoder = new TextEncoder();
const decoder = new TextDecoder();

export class Heap {
    /** @param {WebAssembly.Memory} memory */
    constructor(memory) {
        this.memory = memory;
    }

    /**
     * A view, which is good until the memory grows.
     * @param {number} address
     * @param {number} size
     */
    bytes(address, size) {
        // Another thread may have grown the memory, and growing it by nothing brings the news.
        if ((address >>> 0) + size > this.memory.buffer.byteLength) this.memory.grow(0);
        return new Uint8Array(this.memory.buffer, address >>> 0, size);
    }

    /**
     * @param {number} address
     * @param {number} size
     */
    fields(address, size) {
        return new DataView(this.bytes(address, size).buffer, address >>> 0, size);
    }

    /**
     * The bytes of a C string, as a copy.
     * @param {number} address
     */
    stringBytes(address) {
        let length = 0;
        while (this.bytes(address + length, 1)[0] !== 0) length++;
        return this.bytes(address, length).slice();
    }

    /** @param {number} address */
    text(address) {
        return decoder.decode(this.stringBytes(address));
    }

    /**
     * Writes as much of a C string as fits, and returns the size of the whole.
     * @param {string} text
     * @param {number} address
     * @param {number} room
     */
    putText(text, address, room) {
        const encoded = encoder.encode(`${text}\0`);
        this.bytes(address, room).set(encoded.subarray(0, room));
        return encoded.length;
    }
}
