// The JavaScript side of glue/. Each file or stream gets an instance of its own: a failure skips
// the destructors of C++, but then leaves nothing behind that another call could meet.
import { MochiError, requireCount } from "./error.js";
import { Machine } from "./machine.js";

/** @import { Imports } from "./machine.js" */
/** @import { Info, Options, Sink, Source } from "./mochi.js" */

/**
 * See glue/exports.cpp.
 * @typedef {object} Exports
 * @property {WebAssembly.Memory} memory
 * @property {(mostDecodedBytes: number) => void} configure
 * @property {(size: number, format: number, level: number, verify: boolean) => void} compress
 * @property {(size: number) => void} restore
 * @property {(size: number) => void} open
 * @property {(frame: number) => void} seek
 * @property {() => void} openStream
 * @property {(size: number, offset: number) => number} feed
 * @property {() => void} finish
 * @property {() => void} describe
 * @property {(size: number) => number} isExtension
 * @property {(format: number) => void} usualExtension
 * @property {(frames: number) => number} read
 * @property {() => number} samples
 */

// In the order of the library's enumerations.
export const FILE_FORMATS = /** @type {const} */ ([
  "flac", "mochi", "oga", "wav", "rf64", "w64", "aiff", "caf", "au", "other",
]);
const SAMPLE_TYPES = /** @type {const} */ (["integer", "float", "a-law", "mu-law"]);
const ERROR_KINDS = /** @type {const} */ (["damaged", "usage", "unsupported", "io"]);

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** @param {number} value */
const known = (value) => (value < 0 ? undefined : value);

/** A decoder needs no closing by its user. */
const abandoned = new FinalizationRegistry((/** @type {Machine} */ machine) => machine.close());

export class Instance {
  /** @type {Source | undefined} */
  source;
  /** @type {Sink | undefined} */
  sink;
  #machine;
  #imports = { ...this.#transfers(), ...this.#reports(), ...this.#answers() };
  #onSlowProgress;
  /** @type {Info | undefined} */
  #info;

  /**
   * @param {WebAssembly.Module} module
   * @param {Options} options
   */
  constructor(module, {
    onWarning = (text) => console.warn(`mochi: ${text}`),
    onSlowProgress = () => {},
    maxDecodedBytes = Number.MAX_SAFE_INTEGER,
  }) {
    requireCount("maxDecodedBytes", maxDecodedBytes);
    this.warn = onWarning;
    this.#onSlowProgress = onSlowProgress;
    this.#machine = new Machine(module);
    abandoned.register(this, this.#machine);
    this.call((wasm) => wasm.configure(maxDecodedBytes));
  }

  /**
   * @template T
   * @param {(wasm: Exports) => T} action
   */
  call(action) {
    return this.#machine.call(this.#imports, (exports) => action(/** @type {Exports} */ (exports)));
  }

  /** Lets go of the memory now, and not when the garbage collector finds the instance. */
  close() {
    this.#machine.close();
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
    return new Uint8Array(this.#machine.memory.buffer, address >>> 0, size >>> 0);
  }

  /** @type {(address: number, size: number) => string} */
  #text(address, size) {
    return utf8.decode(this.#bytes(address, size));
  }

  /** @returns {Imports} */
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

  /** @returns {Imports} */
  #reports() {
    return {
      warn: (address, size) => this.warn(this.#text(address, size)),
      progress: (frames) => void this.#onSlowProgress(frames),
      fail: (kind, address, size, byte, frame) => {
        const position = { ...(byte >= 0 && { byte }), ...(frame >= 0 && { frame }) };
        throw new MochiError(ERROR_KINDS[kind - 1], this.#text(address, size), position);
      },
    };
  }

  /** @returns {Imports} */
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
          flacObstacle: undefined,
          tags: [],
          pictures: [],
        };
      },
      flacObstacle: (address, size) => {
        if (this.#info) this.#info.flacObstacle = this.#text(address, size);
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
