import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { test } from "node:test";
import { createRenderer, RastraError } from "rastra";

const project = process.env.PROJECT;
const asset = (name) => fs.readFileSync(`${project}/scenes/assets/${name}`);
const text = (content) => new TextEncoder().encode(content);
const pixel = (frame, x, y) => [...frame.color.subarray(4 * (y * frame.width + x)).subarray(0, 4)];
const renderer = await createRenderer({ threads: 3 });

const SQUARE = { positions: [-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0], indices: [0, 1, 2, 0, 2, 3] };
const FACING = { size: 33, camera: { position: [0, 0, 5] }, shading: "unlit" };

test("bytes with side files give the pixels of the path, on any number of threads", async () => {
    const lone = await createRenderer({ threads: 1 });
    const files = {
        "m/hut.mtl": asset("hut.mtl"),
        "m/bricks-height.png": asset("bricks-height.png"),
        "m/textures/BRICKS.png": new Blob([asset("bricks.png")]),
    };
    const fromBytes = await lone.load(asset("hut.obj"), { name: "m/hut.obj", files, strict: true });
    const fromPath = await renderer.load(`${project}/scenes/assets/hut.obj`);
    const options = { size: [640, 480], quality: "best" };
    assert.deepEqual([lone.threads, renderer.threads], [1, 3]);
    assert.deepEqual((await lone.render(fromBytes, options)).color, (await renderer.render(fromPath, options)).color);
    await assert.rejects(lone.render(fromPath), /another renderer/);
});

test("bytes cannot reach the disk, and what is missing is a warning", async () => {
    const scene = await renderer.load(
        text(`mtllib ${project}/scenes/assets/hut.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl wall\nf 1 2 3`),
        { name: "a.obj" },
    );
    assert.match(scene.warnings[0], /^a.obj:1: warning: .*hut.mtl/);
    assert.equal(scene.info().textures, 0);
});

test("a PNG is the golden one", async () => {
    fs.writeFileSync(
        "bump.png",
        await (await renderer.render(await renderer.load(`${project}/scenes/bump.yaml`))).png(),
    );
    execFileSync("node_modules/.bin/rastra", ["diff", "bump.png", `${project}/reference_images/bump.png`]);
});

test("meshes come from arrays, with their data planes, and can be moved", async () => {
    const scene = renderer.createScene({
        ...SQUARE,
        colors: new Uint8Array([255, 0, 51, 255, 0, 51, 255, 0, 51, 255, 0, 51]),
    });
    const outputs = ["depth", "normals", "objects"];
    const middle = 16 * 33 + 16;
    const frame = await renderer.render(scene, { ...FACING, outputs });
    assert.deepEqual(pixel(frame, 16, 16), [255, 0, 51, 255]);
    assert.deepEqual([frame.depth[0], frame.objects[middle], frame.normals[3 * middle + 2]], [0, 1, 1]);
    assert.ok(Math.abs(frame.depth[middle] - 5) < 1e-5);

    const second = scene.add(SQUARE);
    scene.update(
        second,
        SQUARE.positions.map((value, i) => (i % 3 === 2 ? 1 : value)),
    );
    const moved = await renderer.render(scene, { ...FACING, outputs });
    assert.equal(moved.objects[middle], 2);
    assert.ok(Math.abs(moved.depth[middle] - 4) < 1e-5);
    assert.throws(() => scene.add({ ...SQUARE, indices: [0, 1, 9] }), RastraError);
    assert.throws(() => scene.add({ ...SQUARE, normals: [0, 0, 1] }), /normals must have 12/);
});

test("an option holds for one render", async () => {
    const scene = await renderer.load({ objects: [{ mesh: { shape: "box" } }] });
    assert.deepEqual(
        pixel(await renderer.render(scene, { size: 9, background: [0, 0, 1], zoom: 0.1 }), 0, 0),
        [0, 0, 255, 255],
    );
    const plain = await renderer.render(scene);
    assert.deepEqual([plain.width, ...pixel(plain, 0, 0)], [1024, 0, 0, 0, 255]);
    await assert.rejects(renderer.render(scene, { turntable: 3 }), /'turntable' is not an option/);
    await assert.rejects(renderer.render(scene, { samples: 3 }), /samples/);
});

test("a clip plays", async () => {
    const scene = await renderer.load(asset("tentacle.glb"));
    scene.choose({ animation: scene.info().animations[0].name });
    const at = async (time) => (await renderer.render(scene, { size: 64, time })).color;
    const start = await at(0);
    assert.notDeepEqual(await at(0.7), start);
    assert.deepEqual(await at(0), start);
});

test("a shader takes uniforms, and its error names the line and leaves the last one", async () => {
    const scene = renderer.createScene(SQUARE);
    scene.setShader({ fragment: "uniform vec3 tint; void main() { gl_FragColor = vec4(tint, 1); }" });
    scene.setUniforms({ tint: [0, 1, 0.2] });
    for (let i = 0; i < 2000; i++)
        assert.throws(() => scene.setShader({ fragment: "void main() {\n  oops; }" }), /fragment:2: .*oops/);
    assert.deepEqual(pixel(await renderer.render(scene, FACING), 16, 16), [0, 255, 51, 255]);
    assert.throws(() => scene.setShader({ fragment: `void main() { ${"(".repeat(100000)} }` }), RastraError);
});

test("ZIP and 3MF are read with no other program", async () => {
    fs.mkdirSync("_rels");
    fs.writeFileSync(
        "_rels/.rels",
        '<Relationships><Relationship Target="/m.model" Type="http://x/3dmodel"/></Relationships>',
    );
    fs.writeFileSync(
        "m.model",
        `<model unit="inch"><resources><object id="1"><mesh><vertices><vertex x="0" y="0" z="0"/><vertex x="4" y="0" z="0"/>
        <vertex x="0" y="4" z="0"/></vertices><triangles><triangle v1="0" v2="1" v3="2"/></triangles></mesh></object>
        </resources><build><item objectid="1"/></build></model>`,
    );
    const part = (
        await renderer.load(execFileSync("zip", ["-qr", "-", "_rels", "m.model"]), { name: "part.3mf" })
    ).info();
    assert.deepEqual([part.triangles, part.unit], [1, "in"]);
    const hut = execFileSync("zip", ["-q", "-", "hut.obj", "hut.mtl", "bricks.png", "bricks-height.png"], {
        cwd: `${project}/scenes/assets`,
    });
    assert.equal((await renderer.load(hut, { strict: true })).info().textures, 2);
});

test("a bad file and a lack of memory are errors, after which it goes on", async () => {
    const small = await createRenderer({ memory: 48 << 20, threads: 2 });
    const gear = await small.load(asset("gear.stl"));
    const before = (await small.render(gear, { size: 200 })).color;
    await assert.rejects(small.load(text("v 0 0 0\nf 1 2 x"), { name: "bad.obj" }), {
        name: "RastraError",
        message: /^bad.obj:2: /,
    });
    await assert.rejects(small.load(asset("gear.stl"), { limits: { triangles: 5 } }), /'triangles'/);
    await assert.rejects(
        small.load({ objects: [{ mesh: { shape: "sphere", slices: 2000, stacks: 2000 } }] }),
        /out of memory/,
    );
    await assert.rejects(small.render(gear, { size: 8000 }), /out of memory/);
    assert.throws(() => small.createScene({ positions: new Float32Array(15e6) }), /out of memory/);
    assert.deepEqual((await small.render(gear, { size: 200 })).color, before);

    gear.dispose();
    await assert.rejects(small.render(gear), /disposed of/);
    small.dispose();
    await assert.rejects(small.load(asset("gear.stl")), /disposed of/);
});

test("memory stays flat", async () => {
    const own = await createRenderer();
    async function work(rounds) {
        for (let i = 0; i < rounds; i++) {
            const scene = await own.load(asset(i % 2 ? "gear.stl" : "tentacle.glb"));
            for (let k = 0; k < 5; k++) await (await own.render(scene, { size: 48 + 8 * k, outputs: ["depth"] })).png();
            scene.dispose();
        }
        return own.memory;
    }
    const settled = await work(100);
    assert.ok((await work(500)) <= settled + (1 << 20));
});
