// Keeps in memory the files that the page needs later, so that it works on without its server.
//
// Each file and each playback starts a new worker, since only ending a worker stops its work, and a
// new worker would ask the server for its scripts again. A service worker could answer instead, but
// only on HTTPS or localhost, and not in every private window.

/** A relative address in an `import`, an `export`, or `new URL("…", import.meta.url)`. */
const REFERENCE = /(^(?:import|export) [^;"]*from |new URL\()"(\.[^"]+)"/gm;

/** @type {Map<string, Promise<string>>} */
const loaded = new Map();

/**
 * Gives the blob: address of a copy of a file. The copy of a script refers to copies of all that it
 * needs, so the scripts must not import each other in a circle.
 * @param {URL} url
 */
export function localCopy(url) {
  const address =
    loaded.get(url.href) ??
    copyOf(url).then(URL.createObjectURL, (error) => {
      loaded.delete(url.href); // The server may be back for the next try.
      throw error;
    });
  loaded.set(url.href, address);
  return address;
}

/**
 * @param {URL} url
 * @returns {Promise<Blob>}
 */
async function copyOf(url) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url}: status ${response.status}`);
  if (!url.pathname.endsWith(".js")) return response.blob();
  const text = await response.text();
  const copies = await Promise.all(
    Array.from(text.matchAll(REFERENCE), ([, , path]) => localCopy(new URL(path, url))),
  );
  const linked = text.replace(REFERENCE, (_, before) => `${before}"${copies.shift()}"`);
  return new Blob([linked], { type: "text/javascript" });
}
