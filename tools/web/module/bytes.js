// A source and a sink for bytes in memory.
import { MochiError } from "./error.js";

/** @import { Bytes, Source } from "./mochi.js" */

/**
 * @param {Bytes} bytes
 * @returns {Source}
 */
export function sourceOf(bytes) {
  const view = viewOf(bytes);
  return {
    size: view.length,
    read(into, offset) {
      const part = view.subarray(offset, offset + into.length);
      into.set(part);
      return part.length;
    },
  };
}

/** @param {Bytes} bytes */
function viewOf(bytes) {
  if (ArrayBuffer.isView(bytes)) {
    return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }
  // Not instanceof, which a buffer from another frame or context would fail.
  if (typeof bytes?.byteLength === "number") return new Uint8Array(bytes);
  throw new MochiError("usage", "bytes must be a Uint8Array, another view, or an ArrayBuffer");
}

export class MemorySink {
  #bytes = new Uint8Array(0);
  #size = 0;

  /** @type {(bytes: Uint8Array, offset: number) => void} */
  write(bytes, offset) {
    this.#size = Math.max(this.#size, offset + bytes.length);
    if (this.#size > this.#bytes.length) {
      const larger = new Uint8Array(Math.ceil(1.5 * this.#size));
      larger.set(this.#bytes);
      this.#bytes = larger;
    }
    this.#bytes.set(bytes, offset);
  }

  /** All that was written, in a buffer of just that size. */
  bytes() {
    return this.#bytes.slice(0, this.#size);
  }
}
