// An instance of the WebAssembly module, of which there can be any number.
//
// A browser reserves gigabytes of addresses for each instance's memory, so Chromium has room for
// only about 120 in a process. Between calls, all that an instance knows is in its memory. So the
// machines that have waited longest are parked: their memory is copied into an ordinary array, and
// from there into a new instance when they are next called.
import { MochiError } from "./error.js";

/**
 * What every instance exports, besides the calls of glue/exports.cpp.
 * @typedef {object} Runtime
 * @property {WebAssembly.Memory} memory
 * @property {WebAssembly.Global} __stack_high Below it is only the stack, empty between calls.
 * @property {() => void} _initialize
 */

/** @typedef {Record<string, (...numbers: number[]) => number | void>} Imports */

/** It leaves room for other workers, and for other WebAssembly on the page. */
const MOST_IDLE_INSTANCES = 48;
const PAGE_BYTES = 1 << 16;

/** @type {Set<Machine>} Those that have an instance and are not in a call, the oldest first. */
const idle = new Set();

export class Machine {
  #module;
  /** @type {Runtime | undefined} */
  #runtime;
  /** @type {Uint8Array | undefined} The memory above the stack, while the machine is parked. */
  #parked;
  /** @type {Imports | undefined} Only during a call, so that `idle` keeps no caller alive. */
  #imports;
  #isClosed = false;

  /** @param {WebAssembly.Module} module */
  constructor(module) {
    this.#module = module;
  }

  /** Only for use during a call. */
  get memory() {
    return /** @type {Runtime} */ (this.#runtime).memory;
  }

  /**
   * An exception closes the machine, because it has skipped the destructors of C++.
   * @template T
   * @param {Imports} imports
   * @param {(exports: unknown) => T} action
   */
  call(imports, action) {
    if (this.#isClosed || this.#imports) {
      throw new MochiError("usage", "this decoder has failed, or is within a call");
    }
    idle.delete(this);
    this.#imports = imports;
    try {
      const result = action((this.#runtime ??= this.#start()));
      idle.add(this);
      return result;
    } catch (error) {
      this.close();
      // Until its stack is read, an error in V8 holds every instance on it, with all its memory.
      if (error instanceof Error) void error.stack;
      throw error;
    } finally {
      this.#imports = undefined;
    }
  }

  close() {
    idle.delete(this);
    this.#runtime = this.#parked = undefined;
    this.#isClosed = true;
  }

  #start() {
    while (idle.size >= MOST_IDLE_INSTANCES) Machine.#parkOldest();
    const runtime = this.#instantiate();
    if (this.#parked) {
      const { memory, __stack_high: { value: start } } = runtime;
      memory.grow((start + this.#parked.length - memory.buffer.byteLength) / PAGE_BYTES);
      new Uint8Array(memory.buffer).set(this.#parked, start);
      this.#parked = undefined;
    } else {
      runtime._initialize();
    }
    return runtime;
  }

  /** @returns {Runtime} */
  #instantiate() {
    /** @type {Imports} */
    const host = {};
    for (const { name } of WebAssembly.Module.imports(this.#module)) {
      host[name] = (...numbers) => this.#imports?.[name](...numbers);
    }
    try {
      return /** @type {Runtime} */ (new WebAssembly.Instance(this.#module, { host }).exports);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      if (idle.size === 0) throw new MochiError("unsupported", `there is no room to run (${error})`);
      // Others in this process have taken the room, so make do with half as many instances.
      for (const half = idle.size >> 1; idle.size > half; ) Machine.#parkOldest();
      return this.#instantiate();
    }
  }

  static #parkOldest() {
    const [oldest] = idle;
    const { memory, __stack_high: { value: start } } = /** @type {Runtime} */ (oldest.#runtime);
    oldest.#parked = new Uint8Array(memory.buffer).slice(start);
    oldest.#runtime = undefined;
    idle.delete(oldest);
  }
}
