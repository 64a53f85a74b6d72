import assert from "node:assert/strict";
import { test } from "node:test";
import { compress, compressTo, decode, openDecoder, restore } from "../../build/web/mochi.js";
import {
  FORMATS, SAMPLE, assertSameAudio, assertSameBytes, failure, flipped, sourceOf, tone, wav,
} from "./support.js";

for (const format of FORMATS) {
  test(`damage to ${format} has its kind and place, and the module goes on working`, async () => {
    const packed = await compress(SAMPLE, { format });
    const at = packed.length >> 1;
    for (const call of [restore, decode, compress]) {
      const { position } = await failure(call(flipped(packed, at)), "damaged");
      assert.ok(Number(position.byte) <= at && Number(position.frame) < SAMPLE.length / 4);
    }
    assertSameBytes(await restore(packed), SAMPLE);

    const decoder = await openDecoder(sourceOf(flipped(packed, at)));
    assert.throws(() => decoder.read(Infinity), { kind: "damaged" });
    assert.throws(() => decoder.read(1), { kind: "usage" });
  });

  test(`no flip or cut of ${format} passes unseen or traps`, async () => {
    const original = wav(tone(100));
    const { channelData } = await decode(original);
    const packed = await compress(original, { format });
    for (let at = 0; at < packed.length; ++at) {
      await failure(restore(packed.subarray(0, at)), "damaged");
      let hasWarned = false;
      const restored = await restore(flipped(packed, at), { onWarning: () => (hasWarned = true) })
        .catch((error) => assert.match(error.kind, /damaged|unsupported/, error.message));
      if (!restored) continue;
      // A warning can excuse a header that is made anew, but never other audio.
      assertSameAudio([await decode(restored)], channelData);
      if (!hasWarned) assertSameBytes(restored, original);
    }
  });
}

test("what this build or a format cannot do is unsupported", async () => {
  const floats = wav(Float32Array.of(0.1, 0.2), { bits: 32, isFloat: true });
  await failure(compress(floats, { format: "flac" }), "unsupported");
  const sphere = Buffer.from("NIST_1A\n   1024\n".padEnd(2000));
  assert.match((await failure(decode(sphere), "unsupported")).message, /leaves out/);
});

test("senseless arguments are refused", async () => {
  /** @type {any[]} */
  const options = [
    { format: "wav" }, { level: -1 }, { level: 99 }, { level: 5.5 }, { level: 2 ** 32 + 5 },
    { level: "5" }, { maxDecodedBytes: -1 },
  ];
  for (const wrong of options) await failure(compress(SAMPLE, wrong), "usage");
  for (const wrong of /** @type {any[]} */ (["a.wav", undefined, 7, [1, 2]])) {
    await failure(decode(wrong), "usage");
  }
  await failure(compressTo(sourceOf(SAMPLE), { async write() {} }), "usage");
  await failure(openDecoder({ size: 100, read: () => 101 }), "usage");
  const decoder = await openDecoder(sourceOf(SAMPLE));
  assert.throws(() => decoder.seek(-1), { kind: "usage" });
});

test("a sink's own error passes unchanged", async () => {
  const full = new Error("the disk is full");
  const write = () => {
    throw full;
  };
  await assert.rejects(compressTo(sourceOf(SAMPLE), { write }), (error) => error === full);
});

test("failures leave no memory behind", async () => {
  const packed = await compress(SAMPLE);
  const damaged = flipped(packed, packed.length >> 1);
  const held = async () => {
    for (let round = 0; round < 3; ++round) await new Promise(setImmediate).then(() => gc?.());
    return process.memoryUsage().external;
  };
  const before = await held();
  for (let round = 0; round < 100; ++round) await failure(restore(damaged), "damaged");
  // One instance alone has more than this.
  assert.ok((await held()) - before < 3e6);
});
