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
  if (url.protocol === "file:") {
    // Through a variable, so that bundlers for the browser do not look for it.
    const files = "node:fs/promises";
    const { readFile } = await import(/* webpackIgnore: true */ /* @vite-ignore */ files);
    return readFile(url);
  }
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url}: status ${response.status}`);
  return response.arrayBuffer();
}
