// A helper thread. It shares the module's memory, and runs whatever the module's own threads are given to do.
import { MemoryFiles } from "./files.js";
import { Host } from "./host.js";
import { node } from "./surroundings.js";

/**
 * @typedef {object} Assignment
 * @property {WebAssembly.Module} module
 * @property {WebAssembly.Memory} memory
 * @property {number} threads
 * @property {number} slot
 * @property {number} stackTop It is also where the thread's own variables start.
 * @property {Float64Array} [positions] With these, the thread sees the disk.
 */

/**
 * @param {Assignment} assignment
 * @param {() => void} sayReady
 */
async function work({ module, memory, threads, slot, stackTop, positions }, sayReady) {
    const host = new Host(memory, node && positions ? new node.DiskFiles(positions) : new MemoryFiles(), threads);
    await host.instantiate(module);
    host.global("__stack_pointer").value = stackTop;
    host.exports.__wasm_init_tls(stackTop);
    host.exports.enlist(slot);
    sayReady();
    host.exports.serve(slot);
}

const parent = node?.parentPort;
if (parent) parent.once("message", (assignment) => work(assignment, () => parent.postMessage(null)));
else onmessage = ({ data }) => work(data, () => postMessage(null)).catch(reportError);
