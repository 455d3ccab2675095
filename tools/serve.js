// Usage: node serve.js FOLDER [PORT]
// Shows a folder on this machine alone, with the two headers that let a page use threads.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import path from "node:path";

/** @type {Record<string, string>} */
const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".wasm": "application/wasm" };
const [folder, port = "8000"] = process.argv.slice(2);

const server = createServer(async (request, response) => {
    try {
        const asked = decodeURIComponent(new URL(request.url ?? "/", "http://localhost").pathname);
        const file = path.join(folder, path.join("/", asked.endsWith("/") ? `${asked}index.html` : asked));
        const content = await readFile(file);
        response.writeHead(200, {
            "Content-Type": TYPES[path.extname(file)] ?? "application/octet-stream",
            "Cross-Origin-Opener-Policy": "same-origin",
            "Cross-Origin-Embedder-Policy": "require-corp",
        });
        response.end(content);
    } catch {
        response.writeHead(404).end("Not found");
    }
});

server.listen(Number(port), "127.0.0.1", () => {
    const { port: chosen } = /** @type {import("node:net").AddressInfo} */ (server.address());
    console.log(`Open http://127.0.0.1:${chosen}/`);
});
