import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { xxhash3 } from "hash-wasm";
import { decode, decodeStream, restore } from "../../build/web/mochi.js";
import { all, assertSameAudio, pathOf } from "./support.js";

const QUIET = { onWarning() {} };
const manifest = readFileSync(pathOf("testdata/golden/manifest.txt"), "utf8").trim().split("\n");

for (const [, originalHash, name] of manifest.map((line) => line.split(" "))) {
  test(`${name} gives its original, and that file's audio`, async () => {
    const golden = readFileSync(pathOf(`testdata/golden/${name}`));
    const original = await restore(golden, QUIET);
    assert.equal(await xxhash3(original), originalHash);
    const { channelData } = await decode(original, QUIET);
    assertSameAudio([await decode(golden, QUIET)], channelData);
    assertSameAudio(await all(decodeStream([golden], QUIET)), channelData);
  });
}
