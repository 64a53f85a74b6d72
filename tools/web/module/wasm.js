// Finds mochi.wasm beside this file, and compiles it once.

/** @type {Promise<WebAssembly.Module> | undefined} */
let compiled;

export function compiledModule() {
  compiled ??= load(new URL("./mochi.wasm", import.meta.url))
    .then((bytes) => WebAssembly.compile(bytes))
    .catch((error) => {
      compiled = undefined; // The network may be back for the next call.
      throw error;
    });
  return compiled;
}

/**
 * @param {URL} url
 * @returns {Promise<BufferSource>}
 */
async function load(url) {
  // Node.js cannot fetch a file. A page that comes from one, as in Electron, can.
  const files = url.protocol === "file:" ? await nodeFiles() : undefined;
  if (files) return files.readFile(url);
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url}: status ${response.status}`);
  return response.arrayBuffer();
}

/** @returns {Promise<{readFile(url: URL): Promise<BufferSource>} | undefined>} */
async function nodeFiles() {
  if (!("process" in globalThis)) return undefined;
  // Through a variable, so that bundlers for the browser do not look for it.
  const name = "node:fs/promises";
  // A page in Electron may have a `process`, and yet be unable to import this.
  return import(/* webpackIgnore: true */ /* @vite-ignore */ name).catch(() => undefined);
}
