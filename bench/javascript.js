// Usage: node javascript.js BUILD PORTS
// The package against the native AVX2 code on one thread, and against three.js on Chromium's SwiftShader.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const [build, ports] = process.argv.slice(2).map((folder) => path.resolve(folder));
const { createRenderer } = await import(`${ports}/package/index.js`);
const { chromium } = await import(`${ports}/node/node_modules/playwright-core/index.mjs`);
const three = await import(`${ports}/node/node_modules/three/build/three.module.js`);
const [WIDTH, HEIGHT, FRAMES] = [1920, 1080, 30];

function compareWithNative() {
    const words = (scene) => [
        "bench",
        `scenes/${scene}.yaml`,
        ...`--size ${WIDTH}x${HEIGHT} --threads 1 --frames 11 --json`.split(" "),
    ];
    const time = (program, list) => JSON.parse(execFileSync(program, list)).median_ms;
    console.log("| scene | AVX2 ms | WebAssembly ms | ratio |\n| --- | --: | --: | --: |");
    for (const scene of ["shading", "showcase", "lobes", "transparency", "texture-filters", "glsl-screen", "splats"]) {
        const rounds = [1, 2].map(() => [
            time(`${build}/rastra`, [...words(scene), "--isa", "avx2"]),
            time(`${ports}/package/command.js`, words(scene)),
        ]);
        const [native, ours] = [0, 1].map((side) => Math.min(...rounds.map((round) => round[side])));
        console.log(`| ${scene} | ${native.toFixed(1)} | ${ours.toFixed(1)} | ${(ours / native).toFixed(1)} |`);
    }
}

// Both draw one knot of 70,000 triangles with Blinn's highlight from one distant light, and hand over its pixels.
const KNOT = [1, 0.35, 700, 50];
const positionAt = (frame) => [7 * Math.sin(frame / 57), 0, 7 * Math.cos(frame / 57)];

async function cpuOfRastra(samples) {
    const knot = new three.TorusKnotGeometry(...KNOT);
    const rows = (array) => Array.from({ length: array.length / 3 }, (_, i) => [...array.subarray(3 * i, 3 * i + 3)]);
    const mesh = {
        positions: rows(knot.attributes.position.array),
        normals: rows(knot.attributes.normal.array),
        triangles: rows(knot.index.array),
    };
    const renderer = await createRenderer({ threads: 1 });
    const objects = [{ mesh, material: { specular: 0.5, shininess: 40 } }];
    const scene = await renderer.load({ cull: "back", lights: [{ direction: [-1, -1, -1] }], objects });
    const draw = (frame) =>
        renderer.render(scene, { size: [WIDTH, HEIGHT], samples, camera: { position: positionAt(frame), fov: 35 } });

    for (let frame = 0; frame < FRAMES; frame++) await draw(frame);
    const before = process.cpuUsage();
    for (let frame = 0; frame < FRAMES; frame++) await draw(frame);
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000 / FRAMES;
}

async function prepareThree([width, height, knot, antialias]) {
    const three = await import("./three.module.js");
    const renderer = new three.WebGLRenderer({ antialias });
    const scene = new three.Scene();
    const camera = new three.PerspectiveCamera(35, width / height, 1, 20);
    const light = new three.DirectionalLight();
    const pixels = new Uint8Array(4 * width * height);
    const gl = renderer.getContext();
    renderer.setSize(width, height);
    light.position.set(1, 1, 1);
    scene.add(
        light,
        new three.Mesh(new three.TorusKnotGeometry(...knot), new three.MeshPhongMaterial({ shininess: 40 })),
    );

    globalThis.draw = (position) => {
        camera.position.set(...position);
        camera.lookAt(0, 0, 0);
        renderer.render(scene, camera);
        gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    };
    return gl.getParameter(gl.getExtension("WEBGL_debug_renderer_info").UNMASKED_RENDERER_WEBGL);
}

async function cpuOfThree(samples) {
    const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
    const browser = await chromium.launch({
        executablePath,
        args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
    });
    const page = await browser.newPage();
    await page.route("**/*", (route) => {
        const name = path.basename(new URL(route.request().url()).pathname);
        if (!name.endsWith(".js")) return route.fulfill({ contentType: "text/html", body: "" });
        return route.fulfill({
            contentType: "text/javascript",
            body: fs.readFileSync(`${ports}/node/node_modules/three/build/${name}`),
        });
    });
    await page.goto("http://localhost/");
    const driver = await page.evaluate(prepareThree, [WIDTH, HEIGHT, KNOT, samples > 1]);
    if (!driver.includes("SwiftShader")) throw new Error(`Chromium draws with ${driver}`);

    const system = await browser.newBrowserCDPSession();
    const secondsSoFar = async () =>
        (await system.send("SystemInfo.getProcessInfo")).processInfo.reduce((sum, each) => sum + each.cpuTime, 0);
    const drawAll = () =>
        page.evaluate(
            (places) => places.forEach(globalThis.draw),
            Array.from({ length: FRAMES }, (_, i) => positionAt(i)),
        );
    await drawAll();
    const before = await secondsSoFar();
    await drawAll();
    const spent = (await secondsSoFar()) - before;
    await browser.close();
    return (1000 * spent) / FRAMES;
}

compareWithNative();
console.log("\n| samples | Rastra CPU ms | three.js CPU ms | ratio |\n| --: | --: | --: | --: |");
for (const samples of [1, 4]) {
    const [ours, theirs] = [await cpuOfRastra(samples), await cpuOfThree(samples)];
    console.log(`| ${samples} | ${ours.toFixed(1)} | ${theirs.toFixed(1)} | ${(theirs / ours).toFixed(1)} |`);
}
