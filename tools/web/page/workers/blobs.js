// A source and a sink for blobs, whose bytes the browser keeps, on disk if they are many.

/** @import { Source } from "../../mochi.js" */

/** Each visit to a blob is a trip to another process, so it takes this much along. */
const PIECE_BYTES = 4 << 20;

/**
 * @param {Blob} blob
 * @param {(fraction: number) => void} [onProgress] Hears how much of it has been asked for.
 * @returns {Source}
 */
export function blobSource(blob, onProgress) {
  const reader = new FileReaderSync();
  let piece = new Uint8Array(0);
  let start = 0;
  let given = 0; // Not the offset, as a reader may look at the end first.
  return {
    size: blob.size,
    read(into, offset) {
      if (offset < start || offset >= start + piece.length) {
        piece = new Uint8Array(reader.readAsArrayBuffer(blob.slice(offset, offset + PIECE_BYTES)));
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

export class BlobSink {
  /** @type {Blob[]} */
  #stored = [];
  /** @type {Uint8Array<ArrayBuffer>[]} */
  #pending = [];
  #storedSize = 0;
  #size = 0;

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
