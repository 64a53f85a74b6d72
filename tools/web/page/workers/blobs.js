// A source and a sink for blobs, whose bytes the browser keeps, on disk if they are many.
import { MochiError } from "../../mochi.js";

/** @import { Source } from "../../mochi.js" */

/** Each visit to a blob is a trip to another process, so it takes this much along. */
const PIECE_BYTES = 4 << 20;

/**
 * @param {Blob} blob
 * @param {(fraction: number) => void} [onProgress] Hears how much of it has been asked for.
 * @returns {Source}
 */
export function blobSource(blob, onProgress) {
  let piece = new Uint8Array(0);
  let start = 0;
  let given = 0; // Not the offset, as a reader may look at the end first.
  return {
    size: blob.size,
    read(into, offset) {
      if (offset < start || offset >= start + piece.length) {
        piece = bytesOf(blob.slice(offset, offset + PIECE_BYTES));
        start = offset;
      }
      const part = piece.subarray(offset - start, offset - start + into.length);
      into.set(part);
      given += part.length;
      onProgress?.(Math.min(given / blob.size, 1));
      return part.length;
    },
  };
}

/** @param {Blob} blob */
function bytesOf(blob) {
  try {
    return new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob));
  } catch (error) {
    // Each browser has errors of its own for a file that is gone.
    throw new MochiError("io", String(error));
  }
}

export class BlobSink {
  /** @type {Blob[]} */
  #stored = [];
  /** @type {Uint8Array<ArrayBuffer>[]} */
  #pending = [];
  #storedSize = 0;
  #size = 0;
  #onGrowth;

  /** @param {(size: number) => void} onGrowth */
  constructor(onGrowth) {
    this.#onGrowth = onGrowth;
  }

  /** @type {(bytes: Uint8Array, offset: number) => void} */
  write(bytes, offset) {
    if (offset < this.#size) {
      const old = this.blob();
      this.#stored = [old.slice(0, offset), new Blob([bytes.slice()]), old.slice(offset + bytes.length)];
      return;
    }
    this.#pending.push(bytes.slice());
    this.#size += bytes.length;
    if (this.#size - this.#storedSize >= PIECE_BYTES) this.#store();
    this.#onGrowth(this.#size);
  }

  blob() {
    this.#store();
    return new Blob(this.#stored, { type: "application/octet-stream" });
  }

  #store() {
    this.#stored.push(new Blob(this.#pending.splice(0)));
    this.#storedSize = this.#size;
  }
}
