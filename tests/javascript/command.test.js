import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { test } from "node:test";

const project = process.env.PROJECT;
const assets = `${project}/scenes/assets`;
const rastra = (words, options) => spawnSync("npx", ["--no", "--", "rastra", ...words], { timeout: 60000, ...options });

function succeeds(words, options) {
    const { status, stdout, stderr } = rastra(words, options);
    assert.equal(status, 0, `${stdout}${stderr}`);
    return stdout;
}

test("every golden picture of a scene is the native one", () => {
    const scenes = ["scenes", "tests/compatibility"]
        .flatMap((folder) => fs.readdirSync(`${project}/${folder}`).map((name) => [folder, name.replace(".yaml", "")]))
        .filter(([, stem]) => fs.existsSync(`${project}/reference_images/${stem}.png`));
    assert.ok(scenes.length >= 55);
    fs.mkdirSync("expected");
    for (const [, stem] of scenes) fs.copyFileSync(`${project}/reference_images/${stem}.png`, `expected/${stem}.png`);

    succeeds([
        "render",
        ...scenes.map(([folder, stem]) => `${project}/${folder}/${stem}.yaml`),
        "--strict",
        "-o",
        "actual/{stem}.png",
    ]);
    succeeds(["diff", "expected", "actual"]);
});

test("it reads standard input, writes standard output and makes movies", () => {
    succeeds(["render", `${assets}/gear.stl`, "--size", "64"]);
    const piped = succeeds(["render", "-", "--size", "64", "-o", "-"], {
        input: fs.readFileSync(`${assets}/gear.stl`),
    });
    assert.deepEqual(piped, fs.readFileSync("gear.stl.png"));
    succeeds(["render", `${assets}/gear.stl`, "--size", "32", "--turntable", "4", "-o", "spin.gif"]);
    assert.equal(fs.readFileSync("spin.gif", "latin1").slice(0, 6), "GIF89a");
    assert.equal(JSON.parse(succeeds(["info", `${assets}/hut.obj`, "--json"])).textures, 2);
});

test("a failure has its message and its status, and spares the inputs", () => {
    for (const name of ["hut.obj", "hut.mtl", "bricks.png"]) fs.copyFileSync(`${assets}/${name}`, name);
    for (const [words, status, message] of [
        [["render", "absent.obj"], 1, /absent.obj: cannot open: No such file/],
        [["render", "hut.obj", "-o", "bricks.png"], 1, /never overwrit/],
        [["render", "hut.obj", "--sise", "3"], 2, /did you mean --size/],
        [["render", `${project}/tests/models/slide.fbx`], 1, /not read by the JavaScript package/],
        [["diff", "bricks.png", `${assets}/absent.png`], 2, /absent.png/],
    ]) {
        const outcome = rastra(words);
        assert.match(String(outcome.stderr), message);
        assert.equal(outcome.status, status);
    }
    assert.deepEqual(fs.readFileSync("bricks.png"), fs.readFileSync(`${assets}/bricks.png`));
});

test("Node exits when the work is done, and the manual's examples run", () => {
    fs.symlinkSync(`${project}/scenes`, "scenes");
    const blocks = [...fs.readFileSync(`${project}/docs/javascript.md`, "utf8").matchAll(/```js\n(.*?)```/gs)];
    fs.writeFileSync("manual.js", blocks.map((block) => block[1]).join(""));
    const { status, stderr } = spawnSync("node", ["manual.js"], { timeout: 60000 });
    assert.equal(status, 0, String(stderr));
    assert.ok(fs.existsSync("hut.png"));
});

test("the threads of a long batch share the heap safely", () => {
    const names = Array.from({ length: 1500 }, (_, i) => `${i}.yaml`);
    fs.mkdirSync("many");
    for (const name of names) fs.writeFileSync(`many/${name}`, "image: {width: 4, height: 4}\nobjects: []\n");
    succeeds(["render", ...names.map((name) => `many/${name}`), "-o", "many-out/{stem}.png"]);

    const pictures = fs.readdirSync("many-out").map((name) => fs.readFileSync(`many-out/${name}`, "hex"));
    assert.equal(pictures.length, names.length);
    assert.equal(new Set(pictures).size, 1);
});
