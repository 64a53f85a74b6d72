// A server for build/web/ that only this machine can reach, and the page in headless Chromium.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";
import { chromium } from "playwright-core";
import { pathOf } from "./support.js";

/** @import { TestContext } from "node:test" */
/** @import { Browser, BrowserContextOptions, Page } from "playwright-core" */

/** @type {Record<string, string>} */
const MEDIA_TYPES = {
  ".html": "text/html",
  ".css": "text/css",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

export async function servePage() {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url ?? "", "http://localhost");
    const body = await readFile(pathOf(`build/web${pathname}`)).catch(() => undefined);
    response.writeHead(body ? 200 : 404, { "Content-Type": MEDIA_TYPES[extname(pathname)] ?? "" });
    response.end(body);
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  return { origin: `http://127.0.0.1:${port}`, stop: () => server.close().closeAllConnections() };
}

/** @param {string} name */
export const programPath = (name) =>
  execFileSync("sh", ["-c", `command -v ${name}`])
    .toString()
    .trim();

/** @param {...string} moreArguments */
export function launchChromium(...moreArguments) {
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? programPath("chromium"),
    args: ["--disable-gpu", "--disable-quic", ...moreArguments],
  });
}

/**
 * The test fails if the page has an error, or asks for anything but its own files.
 * @param {TestContext} t
 * @param {Browser} browser
 * @param {BrowserContextOptions} [options]
 */
export async function openPage(t, browser, options = {}) {
  const server = await servePage();
  const page = await browser.newPage({ viewport: { width: 1100, height: 800 }, ...options });
  /** @type {string[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(`${message.text()} ${message.location().url}`));
  page.context().on("request", (request) => {
    const isOwn = request.method() === "GET" && new URL(request.url()).origin === server.origin;
    if (!isOwn) faults.push(request.url());
  });
  t.after(async () => {
    await page.close();
    server.stop();
    assert.deepEqual(faults, []);
  });
  await page.goto(`${server.origin}/index.html`);
  return Object.assign(page, { stopServer: server.stop });
}

/** @type {(name: string, bytes: Uint8Array) => {name: string, mimeType: string, buffer: Buffer}} */
export const file = (name, bytes) => ({
  name,
  mimeType: "audio/x-any",
  buffer: Buffer.from(bytes),
});

/** @type {(page: Page, name: string) => ReturnType<Page["locator"]>} */
export const cardOf = (page, name) => page.getByRole("article", { name, exact: true });

/**
 * @param {Page} page
 * @param {string} name
 * @param {Uint8Array} bytes
 */
export async function drop(page, name, bytes) {
  await page.evaluate(
    (dropped) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([Uint8Array.from(dropped.bytes)], dropped.name));
      dispatchEvent(new DragEvent("drop", { dataTransfer }));
    },
    { name, bytes: [...bytes] },
  );
}

/**
 * @param {Page} page
 * @param {string} label
 */
export async function save(page, label) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: label }).press("Enter"),
  ]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

/**
 * Presses a card's Play, and gives each channel's peak in the first block that goes to Web Audio.
 * @param {Page} page
 * @param {string} name
 */
export async function playedPeaks(page, name) {
  const listener = await page.evaluateHandle(() => {
    const { prototype } = AudioBufferSourceNode;
    const { start } = prototype;
    /** @type {Promise<AudioBuffer | null>} */
    const heard = new Promise((resolve) => {
      prototype.start = function (...times) {
        prototype.start = start;
        resolve(this.buffer);
        this.start(...times);
      };
    });
    return { heard };
  });
  await cardOf(page, name).getByRole("button", { name: "Play" }).click();
  return listener.evaluate(async ({ heard }) => {
    const buffer = /** @type {AudioBuffer} */ (await heard);
    return Array.from({ length: buffer.numberOfChannels }, (_, channel) =>
      buffer.getChannelData(channel).reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0),
    );
  });
}
