// Audio as floats: from a buffer, from a stream, or from any place in a file.
import { sourceOf } from "./bytes.js";
import { requireCount } from "./error.js";
import { Instance } from "./instance.js";
import { compiledModule } from "./wasm.js";

/** @import * as api from "./mochi.js" */

/** The module holds this many samples at a time, and this much of a stream's bytes. */
const BLOCK_SAMPLES = 1 << 18;
const PACKET_BYTES = 1 << 18;
/** A header may lie, so at first the arrays get at most this many samples for a byte of file. */
const TRUSTED_SAMPLES_PER_BYTE = 8;

/** @type {typeof api.decode} */
export async function decode(bytes, options = {}) {
  const source = sourceOf(bytes);
  // Nothing is awaited while the instance is open, so calls that are made together take turns.
  const instance = new Instance(await compiledModule(), options);
  try {
    return decoderOf(instance, source).read(Infinity);
  } finally {
    instance.close();
  }
}

/** @type {typeof api.openDecoder} */
export async function openDecoder(source, options = {}) {
  requireCount("a source's size", source.size);
  return decoderOf(new Instance(await compiledModule(), options), source);
}

/**
 * @param {Instance} instance
 * @param {api.Source} source
 * @returns {api.Decoder}
 */
function decoderOf(instance, source) {
  instance.source = source;
  instance.call((wasm) => wasm.open(source.size));
  const info = /** @type {api.Info} */ (instance.describe());
  const reader = new FloatReader(instance, info);
  const trusted = Math.ceil((TRUSTED_SAMPLES_PER_BYTE * source.size) / info.channels);
  return {
    info,
    read(frames) {
      if (frames !== Infinity) requireCount("frames", frames);
      return reader.read(frames, Math.min(frames, info.frames ?? 0, trusted));
    },
    seek(frame) {
      requireCount("frame", frame);
      instance.call((wasm) => wasm.seek(frame));
    },
  };
}

/** @type {typeof api.decodeStream} */
export async function* decodeStream(pieces, options = {}) {
  const instance = new Instance(await compiledModule(), options);
  try {
    yield* decodePieces(instance, "getReader" in pieces ? piecesOf(pieces) : pieces);
  } finally {
    instance.close();
  }
}

/**
 * @param {Instance} instance
 * @param {AsyncIterable<api.Bytes> | Iterable<api.Bytes>} pieces
 */
async function* decodePieces(instance, pieces) {
  instance.call((wasm) => wasm.openStream());
  /** @type {FloatReader | undefined} */
  let reader;
  function* completeBlocks() {
    if (!reader) {
      const info = instance.describe();
      if (!info) return;
      reader = new FloatReader(instance, info);
    }
    yield* reader.blocks();
  }

  for await (const piece of pieces) {
    instance.source = sourceOf(piece);
    for (let offset = 0; offset < instance.source.size; ) {
      offset += instance.call((wasm) => wasm.feed(PACKET_BYTES, offset));
      yield* completeBlocks();
    }
  }
  instance.call((wasm) => wasm.finish());
  yield* completeBlocks();
}

/**
 * Not every browser's streams can be iterated.
 * @param {ReadableStream<api.Bytes>} stream
 */
async function* piecesOf(stream) {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    // Not awaited: the body of a cloned response finishes cancelling only when its twin does too.
    reader.cancel().catch(() => {});
  }
}

/** Copies audio out of an instance whose decoder has its header. */
class FloatReader {
  #instance;
  #info;
  #blockFrames;
  #mustWarn;

  /**
   * @param {Instance} instance
   * @param {api.Info} info
   */
  constructor(instance, info) {
    this.#instance = instance;
    this.#info = info;
    this.#blockFrames = Math.floor(BLOCK_SAMPLES / info.channels);
    // A float has 24 bits and a sign.
    this.#mustWarn = info.bits > (info.sampleType === "float" ? 32 : 25);
  }

  /** All that can be decoded now. */
  *blocks() {
    // Only copies are held across a yield: a view would keep a parked machine's memory alive.
    const next = () => this.#next(this.#blockFrames).map((row) => row.slice());
    for (let rows; (rows = next())[0].length > 0; ) yield this.#audio(rows);
  }

  /**
   * @param {number} most
   * @param {number} expected How many frames to make room for at first.
   */
  read(most, expected) {
    let channelData = Array.from({ length: this.#info.channels }, () => new Float32Array(expected));
    let frames = 0;
    while (frames < most) {
      const rows = this.#next(Math.min(most - frames, this.#blockFrames));
      if (rows[0].length === 0) break;
      const end = frames + rows[0].length;
      if (end > channelData[0].length) channelData = resized(channelData, Math.min(2 * end, most));
      rows.forEach((row, channel) => channelData[channel].set(row, frames));
      frames = end;
    }
    return this.#audio(frames < channelData[0].length ? resized(channelData, frames) : channelData);
  }

  /**
   * The rows are the module's, and last until its next call.
   * @param {number} most
   */
  #next(most) {
    const { bits, channels, sampleType } = this.#info;
    if (this.#mustWarn) {
      this.#mustWarn = false;
      this.#instance.warn(`${bits}-bit ${sampleType} samples are rounded to 32-bit floats`);
    }
    return this.#instance.call((wasm) => {
      const frames = wasm.read(most);
      const all = new Float32Array(wasm.memory.buffer, wasm.samples() >>> 0, most * channels);
      return Array.from({ length: channels }, (_, c) => all.subarray(c * most, c * most + frames));
    });
  }

  /**
   * @param {Float32Array<ArrayBuffer>[]} channelData
   * @returns {api.DecodedAudio}
   */
  #audio(channelData) {
    return { sampleRate: this.#info.sampleRate, channelData, info: this.#info };
  }
}

/**
 * @param {Float32Array[]} channelData
 * @param {number} frames
 */
function resized(channelData, frames) {
  return channelData.map((samples) => {
    const copy = new Float32Array(frames);
    copy.set(samples.subarray(0, frames));
    return copy;
  });
}
