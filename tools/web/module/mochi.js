// All that the package promises. mochi.d.ts describes it.
export { decode, decodeStream, openDecoder } from "./decoder.js";
export { MochiError } from "./error.js";
export { compress, compressTo, nameFor, restore, restoreTo } from "./files.js";
