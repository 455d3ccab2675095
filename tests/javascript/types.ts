// The package's types must accept its use, and refuse a mistake.
import { createRenderer, type RenderOptions } from "rastra";

const renderer = await createRenderer({ threads: 2 });
const scene = await renderer.load(new Uint8Array(), { name: "cow.obj", files: { "cow.mtl": "" } });
const options: RenderOptions = { size: [512, 512], outputs: ["color", "depth"] };
const frame = await renderer.render(scene, options);
export const picture = new ImageData(frame.color, frame.width);
export const file: Uint8Array = await frame.png();

// @ts-expect-error There is no such shading.
await renderer.render(scene, { shading: "shiny" });
