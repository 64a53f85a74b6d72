// The JavaScript side of glue/. Each file or stream gets an instance of its own: a failure skips
// the destructors of C++, but then leaves nothing behind that another call could meet.
import { MochiError, requireCount } from "./error.js";
import { compiledModule } from "./wasm.js";

/** @import { Info, Options, Sink, Source } from "./mochi.js" */

/**
 * See glue/exports.cpp.
 * @typedef {object} Exports
 * @property {WebAssembly.Memory} memory
 * @property {() => void} _initialize
 * @property {(mostDecodedBytes: number) => void} configure
 * @property {(size: number, format: number, level: number, verify: boolean) => void} compress
 * @property {(size: number) => void} restore
 * @property {(size: number) => void} open
 * @property {(frame: number) => void} seek
 * @property {() => void} openStream
 * @property {(size: number, offset: number) => number} feed
 * @property {() => void} finish
 * @property {() => void} describe
 * @property {(frames: number) => number} read
 * @property {() => number} samples
 */

/** @typedef {(...numbers: number[]) => number | void} Import */

// In the order of the library's enumerations.
export const FILE_FORMATS = /** @type {const} */ ([
  "flac", "mochi", "oga", "wav", "rf64", "w64", "aiff", "caf", "au", "other",
]);
const SAMPLE_TYPES = /** @type {const} */ (["integer", "float", "a-law", "mu-law"]);
const ERROR_KINDS = /** @type {const} */ (["damaged", "usage", "unsupported", "io"]);

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** @param {number} value */
const known = (value) => (value < 0 ? undefined : value);

export class Instance {
  /** @type {Source | undefined} */
  source;
  /** @type {Sink | undefined} */
  sink;
  /** @type {Exports | undefined} Absent during a call, and for good once one has thrown. */
  #exports;
  /** @type {WebAssembly.Memory | undefined} */
  #memory;
  /** @type {Info | undefined} */
  #info;

  /** @param {Options} options */
  static async create({
    onWarning = (text) => console.warn(`mochi: ${text}`),
    maxDecodedBytes = Number.MAX_SAFE_INTEGER,
  }) {
    requireCount("maxDecodedBytes", maxDecodedBytes);
    const instance = new Instance(onWarning);
    const host = { ...instance.#transfers(), ...instance.#reports(), ...instance.#answers() };
    const { exports } = await WebAssembly.instantiate(await compiledModule(), { host });
    instance.#exports = /** @type {Exports} */ (exports);
    instance.#memory = instance.#exports.memory;
    instance.call((wasm) => {
      wasm._initialize();
      wasm.configure(maxDecodedBytes);
    });
    return instance;
  }

  /** @param {(text: string) => void} warn */
  constructor(warn) {
    this.warn = warn;
  }

  /**
   * @template T
   * @param {(wasm: Exports) => T} action
   */
  call(action) {
    const exports = this.#exports;
    if (!exports) throw new MochiError("usage", "this decoder has failed, or is within a call");
    this.#exports = undefined;
    const result = action(exports);
    this.#exports = exports;
    return result;
  }

  /** Gives nothing until a stream's header is in. */
  describe() {
    this.call((wasm) => wasm.describe());
    return this.#info;
  }

  /**
   * Valid until the memory grows.
   * @param {number} address Arrives as a signed number.
   * @param {number} size
   */
  #bytes(address, size) {
    const { buffer } = /** @type {WebAssembly.Memory} */ (this.#memory);
    return new Uint8Array(buffer, address >>> 0, size >>> 0);
  }

  /** @type {(address: number, size: number) => string} */
  #text(address, size) {
    return utf8.decode(this.#bytes(address, size));
  }

  /** @returns {Record<string, Import>} */
  #transfers() {
    return {
      read: (address, size, offset) => {
        const source = /** @type {Source} */ (this.source);
        if (offset >= source.size) return 0;
        const into = this.#bytes(address, Math.min(size >>> 0, source.size - offset));
        const count = source.read(into, offset);
        requireCount("the result of a source's read", count, into.length);
        return count;
      },
      write: (address, size, offset) => {
        const result = /** @type {Sink} */ (this.sink).write(this.#bytes(address, size), offset);
        if (result instanceof Promise) {
          throw new MochiError("usage", "a sink must write before it returns, not later");
        }
      },
    };
  }

  /** @returns {Record<string, Import>} */
  #reports() {
    return {
      warn: (address, size) => this.warn(this.#text(address, size)),
      fail: (kind, address, size, byte, frame) => {
        const position = { ...(byte >= 0 && { byte }), ...(frame >= 0 && { frame }) };
        throw new MochiError(ERROR_KINDS[kind - 1], this.#text(address, size), position);
      },
    };
  }

  /** @returns {Record<string, Import>} */
  #answers() {
    return {
      format: (format, originalFormat, sampleRate, channels, bits, type, channelMask, frames) => {
        this.#info = {
          format: FILE_FORMATS[format],
          originalFormat: FILE_FORMATS[originalFormat],
          sampleRate: sampleRate >>> 0,
          channels,
          bits,
          sampleType: SAMPLE_TYPES[type],
          channelMask: known(channelMask),
          frames: known(frames),
          tags: [],
          pictures: [],
        };
      },
      tag: (address, size) => void this.#info?.tags.push(this.#text(address, size)),
      picture: (type, mediaType, mediaTypeSize, description, descriptionSize, data, dataSize) => {
        this.#info?.pictures.push({
          type: type >>> 0,
          mediaType: this.#text(mediaType, mediaTypeSize),
          description: this.#text(description, descriptionSize),
          data: this.#bytes(data, dataSize).slice(),
        });
      },
    };
  }
}
