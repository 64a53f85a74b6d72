// The module against the program, on the table of inputs that every front end takes.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { compress, restore } from "../../build/web/mochi.js";
import { assertSameBytes, pathOf, temporaryFolder } from "./support.js";

/** @param {...string} words */
const runProgram = (...words) =>
  JSON.parse(execFileSync(pathOf("build/mochi"), [...words, "--json"], { encoding: "utf8", stdio: "pipe" }));

const table = readFileSync(pathOf("testdata/front_ends.tsv"), "utf8").trim().split("\n");
for (const [name, format] of table.filter((line) => !line.startsWith("#")).map((line) => line.split("\t"))) {
  test(`${name} as ${format} has the bytes and the warnings of the program`, async (t) => {
    const source = pathOf(`testdata/${name}`);
    const folder = temporaryFolder(t);
    const report = runProgram("encode", source, "--format", format, "-o", join(folder, "packed"));
    runProgram("decode", join(folder, "packed"), "-o", join(folder, "restored"));

    /** @type {string[]} */
    const heard = [];
    const packed = await compress(readFileSync(source), {
      format: format === "flac" ? "flac" : "mochi",
      onWarning: (text) => heard.push(text),
    });
    assert.deepEqual(heard, report.warnings);
    assertSameBytes(packed, readFileSync(join(folder, "packed")));
    assertSameBytes(await restore(packed, { onWarning() {} }), readFileSync(join(folder, "restored")));
  });
}
