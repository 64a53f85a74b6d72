import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { MochiError } from "../../build/web/mochi.js";

/** @import { DecodedAudio, ErrorKind } from "../../build/web/mochi.js" */

/** @param {string} path From the top of the project. */
export const pathOf = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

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

/** @param {{channels?: number, bits?: number, isFloat?: boolean, rate?: number}} format */
export function formatChunk({ channels = 2, bits = 16, isFloat = false, rate = 44100 }) {
  const fields = Buffer.alloc(16);
  fields.writeUInt16LE(isFloat ? 3 : 1, 0);
  fields.writeUInt16LE(channels, 2);
  fields.writeUInt32LE(rate, 4);
  fields.writeUInt32LE((rate * channels * bits) / 8, 8);
  fields.writeUInt16LE((channels * bits) / 8, 12);
  fields.writeUInt16LE(bits, 14);
  return chunk("fmt ", fields);
}

/**
 * @param {ArrayBufferView} samples Interleaved.
 * @param {Parameters<typeof formatChunk>[0]} [format]
 * @param {...Uint8Array} moreChunks
 */
export function wav(samples, format = {}, ...moreChunks) {
  const data = new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);
  return chunk("RIFF", Buffer.from("WAVE"), formatChunk(format), chunk("data", data), ...moreChunks);
}

/**
 * A tone with seeded noise.
 * @param {number} count
 */
export function tone(count) {
  let state = 1;
  return Int16Array.from({ length: count }, (_, i) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return 12000 * Math.sin(i / 50) + (state >> 25);
  });
}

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
  const error = await promise.then(() => "no error", (thrown) => thrown);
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
