#!/usr/bin/env node
// The command line. It is the native one, compiled into the module.
import { Engine } from "./engine.js";
import { DiskFiles, withSlashes } from "./node.js";

const given = process.argv.slice(2).map(withSlashes);
if (given[0] === "view") {
    console.error("rastra: the viewer is not in the JavaScript package; it has render, info, diff and bench");
    process.exitCode = 2;
} else if (given.includes("")) {
    console.error("rastra: an argument is empty");
    process.exitCode = 2;
} else {
    const engine = await Engine.start({ disk: new DiskFiles(), threads: given[0] === "info" ? 1 : undefined });
    process.exitCode = engine.invoke("runCommand", [["rastra", ...given]]);
}
