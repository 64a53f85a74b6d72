import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathOf, temporaryFolder } from "./support.js";

const USER = `
import { readFileSync } from "node:fs";
import { compress, decode } from "mochi";
console.log((await decode(await compress(readFileSync(process.argv[2])))).sampleRate);`;

// npm links to a folder, unless it is told to copy what would be published.
for (const route of ["--no-install-links", "--install-links"]) {
  test(`npm install PATH ${route} gives a working package`, (t) => {
    const cwd = temporaryFolder(t);
    writeFileSync(join(cwd, "package.json"), "{}");
    writeFileSync(join(cwd, "user.mjs"), USER);
    execFileSync("npm", ["install", "--offline", "--no-audit", route, pathOf("build/web")], { cwd });
    const printed = execFileSync(process.execPath, ["user.mjs", pathOf("testdata/sample.wav")], { cwd });
    assert.equal(printed.toString(), "44100\n");
    assert.ok(statSync(join(cwd, "node_modules/mochi/mochi.d.ts")).isFile());
  });
}

test("the WebAssembly is under 1 MB", () => {
  assert.ok(statSync(pathOf("build/web/mochi.wasm")).size < 1_000_000);
});
