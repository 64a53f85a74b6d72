import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { MochiError } from "../../build/web/mochi.js";

/** @import { DecodedAudio, ErrorKind } from "../../build/web/mochi.js" */

/** @param {string} path From the top of the project. */
export const pathOf = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** @param {import("node:test").TestContext} t The folder goes when this test ends. */
export function temporaryFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), "mochi-"));
  t.after(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Three seconds of CD audio. */
export const SAMPLE = readFileSync(pathOf("testdata/sample.wav"));

export const FORMATS = /** @type {const} */ (["flac", "mochi"]);

/**
 * @param {string} id
 * @param {...Uint8Array} parts
 */
export function chunk(id, ...parts) {
  const body = Buffer.concat(parts);
  const head = Buffer.from(id.padEnd(8));
  head.writeUInt32LE(body.length, 4);
  return Buffer.concat([head, body, Buffer.alloc(body.length % 2)]);
}

/** @param {{channels?: number, bits?: number, isFloat?: boolean, rate?: number, mask?: number}} format */
export function formatChunk({ channels = 2, bits = 16, isFloat = false, rate = 44100, mask }) {
  const fields = Buffer.alloc(16);
  fields.writeUInt16LE(isFloat ? 3 : 1, 0);
  fields.writeUInt16LE(channels, 2);
  fields.writeUInt32LE(rate, 4);
  fields.writeUInt32LE((rate * channels * bits) / 8, 8);
  fields.writeUInt16LE((channels * bits) / 8, 12);
  fields.writeUInt16LE(bits, 14);
  if (mask === undefined) return chunk("fmt ", fields);
  const extension = Buffer.from("1600000000000000" + "0100000000001000800000aa00389b71", "hex");
  extension.writeUInt16LE(bits, 2);
  extension.writeUInt32LE(mask, 4);
  fields.copy(extension, 8, 0, 2); // The format's tag moves to the start of the GUID.
  fields.writeUInt16LE(0xfffe, 0);
  return chunk("fmt ", fields, extension);
}

/**
 * @param {ArrayBufferView} samples Interleaved.
 * @param {Parameters<typeof formatChunk>[0]} [format]
 * @param {...Uint8Array} moreChunks
 */
export function wav(samples, format = {}, ...moreChunks) {
  const data = new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);
  return chunk(
    "RIFF",
    Buffer.from("WAVE"),
    formatChunk(format),
    chunk("data", data),
    ...moreChunks,
  );
}

/**
 * Seeded, and at full scale.
 * @param {number} count
 */
export function noise(count) {
  let state = 1;
  return new Int16Array(count).map(
    () => (state = (Math.imul(state, 1664525) + 1013904223) | 0) >> 16,
  );
}

/**
 * A tone with a little noise.
 * @param {number} count
 */
export const tone = (count) =>
  noise(count).map((sample, i) => 12000 * Math.sin(i / 50) + (sample >> 9));

/** @param {Uint8Array} bytes */
export const sourceOf = (bytes) => ({
  size: bytes.length,
  read: (/** @type {Uint8Array} */ into, /** @type {number} */ offset) =>
    Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).copy(into, 0, offset),
});

/**
 * @param {Uint8Array} bytes
 * @param {number} at
 */
export function flipped(bytes, at) {
  const copy = Uint8Array.from(bytes);
  copy[at] ^= 0x10;
  return copy;
}

/**
 * Without the listing of every difference that deepEqual would make.
 * @param {ArrayBufferView} actual
 * @param {ArrayBufferView} expected
 */
export function assertSameBytes(actual, expected) {
  const [a, b] = [actual, expected].map((v) => Buffer.from(v.buffer, v.byteOffset, v.byteLength));
  assert.ok(a.equals(b), `these ${a.length} bytes differ from the ${b.length} expected`);
}

/**
 * @param {DecodedAudio[]} blocks
 * @param {Float32Array[]} expected
 */
export function assertSameAudio(blocks, expected) {
  for (const { channelData } of blocks) assert.equal(channelData.length, expected.length);
  expected.forEach((samples, channel) => {
    const parts = blocks.map(({ channelData }) => new Uint8Array(channelData[channel].buffer));
    assertSameBytes(Buffer.concat(parts), samples);
  });
}

/**
 * @param {Promise<unknown>} promise
 * @param {ErrorKind} kind
 */
export async function failure(promise, kind) {
  const error = await promise.then(
    () => "no error",
    (thrown) => thrown,
  );
  assert.ok(error instanceof MochiError, `${error}`);
  assert.equal(error.kind, kind, error.message);
  return error;
}

/**
 * @template T
 * @param {AsyncIterable<T>} items
 */
export async function all(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}
