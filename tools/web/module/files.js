// Whole files, there and back.
import { MemorySink, sourceOf } from "./bytes.js";
import { MochiError, requireCount } from "./error.js";
import { FILE_FORMATS, Instance } from "./instance.js";
import { compiledModule } from "./wasm.js";

/** @import { Exports } from "./instance.js" */
/** @import * as api from "./mochi.js" */

/** @type {typeof api.compress} */
export async function compress(bytes, options) {
  const sink = new MemorySink();
  await compressTo(sourceOf(bytes), sink, options);
  return sink.bytes();
}

/** @type {typeof api.restore} */
export async function restore(bytes, options) {
  const sink = new MemorySink();
  await restoreTo(sourceOf(bytes), sink, options);
  return sink.bytes();
}

/** @type {typeof api.compressTo} */
export async function compressTo(source, sink, options = {}) {
  const { format = "flac", level = 5, verify = false } = options;
  if (format !== "flac" && format !== "mochi") {
    throw new MochiError("usage", `format must be "flac" or "mochi", not "${format}"`);
  }
  // The library knows which levels there are, but would see 5.5 or 2^32 + 5 as 5.
  if (level !== (level | 0)) {
    throw new MochiError("usage", `level must be a small whole number, not ${level}`);
  }
  await callOnce(source, sink, options, (wasm) => {
    wasm.compress(source.size, FILE_FORMATS.indexOf(format), level, verify);
  });
}

/** @type {typeof api.restoreTo} */
export async function restoreTo(source, sink, options = {}) {
  await callOnce(source, sink, options, (wasm) => wasm.restore(source.size));
}

/** @type {typeof api.nameFor} */
export async function nameFor(name, format) {
  if (!FILE_FORMATS.includes(format)) throw new MochiError("usage", `"${format}" is no format`);
  const dot = name.lastIndexOf(".");
  const ending = sourceOf(new TextEncoder().encode(name.slice(dot + 1)));
  const extension = new MemorySink();
  let stem = name;
  await callOnce(ending, extension, {}, (wasm) => {
    if (dot > 0 && wasm.isExtension(ending.size)) stem = name.slice(0, dot);
    wasm.usualExtension(FILE_FORMATS.indexOf(format));
  });
  return `${stem}.${new TextDecoder().decode(extension.bytes())}`;
}

/**
 * Runs `action` on an instance of its own.
 * @param {api.Source} source
 * @param {api.Sink} sink
 * @param {api.Options} options
 * @param {(wasm: Exports) => void} action
 */
async function callOnce(source, sink, options, action) {
  requireCount("a source's size", source.size);
  const instance = Object.assign(new Instance(await compiledModule(), options), { source, sink });
  instance.call(action);
  instance.close();
}
