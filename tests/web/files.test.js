import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { compress, decode, nameFor, openDecoder, restore } from "../../build/web/mochi.js";
import {
  FORMATS, SAMPLE, assertSameAudio, assertSameBytes, chunk, failure, formatChunk, pathOf, tone, wav,
} from "./support.js";

for (const format of FORMATS) {
  test(`${format} gives the file back at every level`, async () => {
    const sizes = [];
    for (let level = 0; level <= 8; ++level) {
      const packed = await compress(SAMPLE, { format, level, verify: level === 5 });
      assertSameBytes(await restore(packed), SAMPLE);
      assert.equal(packed.buffer.byteLength, packed.length);
      sizes.push(packed.length);
    }
    assert.ok(sizes[8] < sizes[0] && sizes[0] < SAMPLE.length);
  });

  test(`${format} decodes to exact floats, whole or after a seek`, async () => {
    const samples = tone(600_002);
    const packed = await compress(wav(samples), { format });
    const expected = [0, 1].map((channel) =>
      Float32Array.from({ length: 300_001 }, (_, frame) => samples[2 * frame + channel] / 32768));
    const audio = await decode(packed);
    assert.deepEqual([audio.sampleRate, audio.info.format, audio.info.frames], [44100, format, 300_001]);
    assertSameAudio([audio], expected);

    const decoder = await openDecoder({
      size: packed.length,
      read: (into, offset) => Buffer.from(packed.buffer).copy(into, 0, offset, offset + 999),
    });
    for (const frame of [200_000, 7, 300_000]) {
      decoder.seek(frame);
      assertSameAudio([decoder.read(1000)], expected.map((row) => row.subarray(frame, frame + 1000)));
    }
  });

  test(`${format} holds no audio, and long silence`, async () => {
    for (const frames of [0, 1_000_000]) {
      const packed = await compress(wav(new Int16Array(frames), { channels: 1 }), { format });
      assertSameAudio([await decode(packed)], [new Float32Array(frames)]);
      if (frames > 0) await failure(decode(packed, { maxDecodedBytes: frames }), "unsupported");
    }
  });
}

test("FLAC at level 5 is the default, and any kind of bytes will do", async () => {
  const expected = await compress(SAMPLE, { format: "flac", level: 5 });
  const padded = new Uint8Array([1, 2, 3, ...SAMPLE, 4]).buffer;
  assertSameBytes(await compress(new DataView(padded, 3, SAMPLE.length)), expected);
  assertSameBytes(await compress(padded.slice(3, -1)), expected);
});

test("the library names files, and says what FLAC cannot hold", async () => {
  for (const [name, format, expected] of /** @type {const} */ ([
    ["take.flac", "rf64", "take.rf64"],
    ["Été.AIF", "mochi", "Été.mochi"],
    ["Song Vol.2", "flac", "Song Vol.2.flac"],
    ["wav", "flac", "wav.flac"],
    ["take.", "flac", "take..flac"],
  ])) {
    assert.equal(await nameFor(name, format), expected);
  }
  await failure(nameFor("take.wav", "other"), "usage");

  assert.equal((await decode(SAMPLE)).info.flacObstacle, undefined);
  const nine = wav(new Int16Array(9), { channels: 9 });
  const { message } = await failure(compress(nine), "unsupported");
  assert.equal((await decode(nine)).info.flacObstacle, message);
});

test("tags and pictures are given, and kept", async () => {
  const golden = readFileSync(pathOf("testdata/golden/tagged.mochi"));
  const { info } = await decode(golden);
  assert.match(info.tags[0], /^[A-Z]+=./);
  assert.equal(info.pictures[0].mediaType, "image/png");
  assertSameBytes(info.pictures[0].data.subarray(1, 4), Buffer.from("PNG"));
  const { info: copy } = await decode(await compress(golden));
  assert.deepEqual([copy.tags, copy.pictures], [info.tags, info.pictures]);
});

test("the library's warnings reach the caller, or else the console", async (t) => {
  const cutShort = SAMPLE.subarray(0, 100_000);
  const onWarning = t.mock.fn();
  const toConsole = t.mock.method(console, "warn", () => {});
  await compress(cutShort, { onWarning });
  assert.deepEqual([onWarning.mock.callCount(), toConsole.mock.callCount()], [1, 0]);
  await compress(cutShort);
  assert.deepEqual(toConsole.mock.calls[0].arguments, [`mochi: ${onWarning.mock.calls[0].arguments}`]);
});

test("restore tells of tags that a plain file has no place for", async (t) => {
  const onWarning = t.mock.fn();
  const flac = Buffer.from(await compress(wav(new Int16Array(200)), { onWarning }));
  await restore(flac, { onWarning });
  assert.equal(onWarning.mock.callCount(), 0);
  const comment = Buffer.from("\x04\0\0\x0f\0\0\0\0\x01\0\0\0\x03\0\0\0A=1", "latin1");
  const afterStreamInfo = 42;
  const parts = [flac.subarray(0, afterStreamInfo), comment, flac.subarray(afterStreamInfo)];
  await restore(Buffer.concat(parts), { onWarning });
  assert.match(onWarning.mock.calls[0].arguments[0], /without the tags/);
});

test("decode warns just where floats cannot hold the samples", async () => {
  for (const [file, expected] of /** @type {const} */ ([
    [wav(Int32Array.of(1, 2 ** 30 + 1), { bits: 32 }), 1],
    [wav(Float64Array.of(0.1, 0.2), { bits: 64, isFloat: true }), 1],
    [wav(Float32Array.of(0.1, 7), { bits: 32, isFloat: true }), 0],
    [wav(Uint8Array.of(1, 2, 3, 4, 5, 6), { bits: 24 }), 0],
  ])) {
    let count = 0;
    await decode(file, { onWarning: (text) => (count += Number(text.includes("rounded"))) });
    assert.equal(count, expected);
  }
});

test("offsets and frames beyond 32 bits are not cut", async () => {
  const frames = 2 ** 32 + 10;
  const sizes = BigUint64Array.from([frames * 2 + 72, frames * 2, frames], BigInt);
  const open = (/** @type {string} */ id) => Buffer.from(`${id}\xff\xff\xff\xff`, "latin1");
  const head = Buffer.concat([
    open("RF64"), Buffer.from("WAVE"), chunk("ds64", new Uint8Array(sizes.buffer), Buffer.alloc(4)),
    formatChunk({ channels: 1 }), open("data"),
  ]);
  const size = head.length + frames * 2;
  const decoder = await openDecoder({
    size,
    read(into, offset) {
      if (offset < head.length) return head.copy(into, 0, offset);
      into.fill(0);
      if (offset + into.length === size) into[into.length - 1] = 0x40;
      return into.length;
    },
  });
  assert.equal(decoder.info.frames, frames);
  decoder.seek(frames - 2);
  assertSameAudio([decoder.read(5)], [Float32Array.of(0, 0.5)]);
});
