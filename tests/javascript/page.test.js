import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { after, test } from "node:test";
import { chromium } from "playwright-core";

const { PROJECT: project, WEB: web, SCREENSHOTS: screenshots } = process.env;
const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
after(() => browser.close());

async function serve(program, words) {
    const server = spawn(program, words, { stdio: ["ignore", "pipe", "ignore"] });
    after(() => server.kill());
    const [said] = await once(server.stdout, "data");
    return /http:\/\/[\d.:]+\//.exec(said)[0];
}
const isolated = await serve("node", [`${project}/tools/serve.js`, web, "0"]);
const plain = await serve("python3", ["-u", "-m", "http.server", "--bind", "127.0.0.1", "--directory", web, "0"]);

/** It fails the test on an error in the page, and on any request but a GET of the page's own files. */
async function open(context, address, options = {}) {
    const page = await browser.newPage({ viewport: { width: 1200, height: 760 }, ...options });
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on(
        "request",
        (request) =>
            (request.url().includes(address.slice(0, -1)) && request.method() === "GET") || faults.push(request.url()),
    );
    context.after(async () => {
        await page.close();
        assert.deepEqual(faults, []);
    });
    await page.goto(address);
    await page.locator("#speed", { hasText: "ms" }).waitFor();
    return page;
}

const canvasOf = (page) => page.locator("#picture").evaluate((canvas) => canvas.toDataURL());
const shoot = (page, name) => page.screenshot({ path: `${screenshots}/${name}.png` });

async function untilItDiffers(page, from) {
    for (let tries = 0; (await canvasOf(page)) === from; tries++) {
        assert.ok(tries < 400, "the picture did not change");
        await page.waitForTimeout(50);
    }
}

async function atRest(page) {
    await page.locator('#picture[aria-busy="false"]').waitFor();
    return canvasOf(page);
}

async function changes(page, act) {
    const before = await atRest(page);
    await act();
    await untilItDiffers(page, before);
    assert.notEqual(await atRest(page), before);
}

test("from any file server a model is turning, and the controls act on it", async (context) => {
    const page = await open(context, plain);
    await untilItDiffers(page, await canvasOf(page));
    assert.match(await page.locator("#speed").textContent(), /on 1 thread$/);
    await page.uncheck("#turn");
    await changes(page, () => page.click("#reset"));
    await shoot(page, "first");

    await page.mouse.move(300, 300);
    await changes(page, () => page.mouse.wheel(0, 200));
    await changes(page, () => page.dragAndDrop("#picture", "#picture", { targetPosition: { x: 500, y: 420 } }));
    for (const key of ["ArrowLeft", "Shift+ArrowUp", "+"]) await changes(page, () => page.press("#picture", key));
    await changes(page, () => page.press("#light-across", "PageUp"));
    await changes(page, () => page.check("#shadows"));
    for (const shading of ["flat", "gouraud", "compare"])
        await changes(page, () => page.selectOption("#shading", shading));
    await shoot(page, "compare");

    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
    assert.equal(download.suggestedFilename(), "teapot.png");
    assert.equal(
        fs.readFileSync(await download.path()).readUInt32BE(16),
        await page.locator("#picture").evaluate((canvas) => canvas.width),
    );
});

test("an isolated page has threads, and plays an animation", async (context) => {
    const page = await open(context, isolated, { reducedMotion: "reduce" });
    const cores = await page.evaluate(() => navigator.hardwareConcurrency);
    assert.match(await page.locator("#speed").textContent(), new RegExp(`on ${Math.min(cores, 8)} thread`));
    await page.selectOption("#model", { label: "Animated tentacle" });
    await page.locator("#clip").waitFor();
    for (let i = 0; i < 3; i++) await untilItDiffers(page, await canvasOf(page));
    await page.uncheck("#play");
    await changes(page, () => page.selectOption("#model", { label: "Gaussian splats" }));
    await shoot(page, "splats");
});

test("files are picked and dropped, a bad one is named, and a name stays text", async (context) => {
    const page = await open(context, plain, { reducedMotion: "reduce" });
    fs.mkdirSync("pack/textures", { recursive: true });
    for (const name of ["hut.obj", "hut.mtl", "textures/bricks.png"])
        fs.copyFileSync(`${project}/scenes/assets/${name.replace(/.*\//, "")}`, `pack/${name}`);
    await changes(page, () => page.setInputFiles("#folder", "pack"));
    assert.match(await page.locator("#facts").textContent(), /^pack\/hut.obj: .*1 texture$/);

    await page.setInputFiles("#files", {
        name: "bad.obj",
        mimeType: "text/plain",
        buffer: Buffer.from("v 0 0 0\nf 1 2 x"),
    });
    await page.locator("#problem", { hasText: "bad.obj:2:" }).waitFor();
    await shoot(page, "error");

    const name = "<img src=x onerror=alert(1)>.obj";
    const dataTransfer = await page.evaluateHandle((name) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File(["mtllib <b>.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl a\nf 1 2 3"], name));
        return transfer;
    }, name);
    await changes(page, () => page.dispatchEvent("#stage", "drop", { dataTransfer }));
    assert.equal(await page.locator("#facts").textContent(), `${name}: 1 triangle`);
    assert.match(await page.locator("#warnings").textContent(), /<b>.mtl/);
    assert.equal(await page.locator("img, b, #problem:visible").count(), 0);
});

test("a shader is edited beside its picture, with an error at its line", async (context) => {
    const page = await open(context, isolated, { reducedMotion: "reduce" });
    await page.uncheck("#play");
    for (const name of ["blob", "ripples", "cartoon"]) {
        await changes(page, () => page.selectOption("#shader", `${name}.frag`));
        await shoot(page, name);
    }
    const good = await page.inputValue("#source");
    await changes(page, () => page.fill("#source", good.replace("4.0 * light) / 4.0", "8.0 * light) / 8.0")));
    const last = await atRest(page);
    await page.fill("#source", good.replace("floor(", "flor("));
    await page.locator("#shader-error", { hasText: "Line 9: " }).waitFor();
    assert.equal(await page.locator("#line-numbers .faulty").textContent(), "9");
    assert.equal(await atRest(page), last);
    await shoot(page, "shader-error");
});

test("it fits a phone, and follows one finger and two", async (context) => {
    const phone = {
        viewport: { width: 360, height: 700 },
        deviceScaleFactor: 2,
        hasTouch: true,
        isMobile: true,
        reducedMotion: "reduce",
    };
    const page = await open(context, plain, phone);
    assert.equal(
        await page.evaluate(() =>
            Math.max(document.documentElement.scrollWidth, document.querySelector("aside").scrollWidth),
        ),
        360,
    );
    await atRest(page);
    await shoot(page, "phone");

    const device = await page.context().newCDPSession(page);
    async function swipe(from, to) {
        const touch = (type, places) =>
            device.send("Input.dispatchTouchEvent", { type, touchPoints: places.map((x, id) => ({ x, y: 220, id })) });
        await touch("touchStart", from);
        await touch("touchMove", to);
        await touch("touchEnd", []);
    }
    await changes(page, () => swipe([100], [200]));
    await changes(page, () => swipe([140, 220], [80, 280]));
});
