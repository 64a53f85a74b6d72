import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { compress, restore } from "../../build/web/mochi.js";
import { launchChromium, servePage } from "./browser.js";
import { SAMPLE, assertSameBytes, chunk, flipped, pathOf, tone, wav } from "./support.js";

/** @import { TestContext } from "node:test" */
/** @import { Page } from "playwright-core" */

const origin = await servePage();
const browser = await launchChromium();
after(() => browser.close());

/**
 * The test fails if the page has an error, or asks for anything but its own files.
 * @param {TestContext} t
 */
async function openPage(t, width = 1100) {
  const page = await browser.newPage({ viewport: { width, height: 800 } });
  /** @type {string[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  page.context().on("request", (request) => {
    const isOwn = request.method() === "GET" && new URL(request.url()).origin === origin;
    if (!isOwn) faults.push(request.url());
  });
  t.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(`${origin}/index.html`);
  return page;
}

/** @type {(name: string, bytes: Uint8Array) => {name: string, mimeType: string, buffer: Buffer}} */
const file = (name, bytes) => ({ name, mimeType: "audio/x-any", buffer: Buffer.from(bytes) });

/**
 * @param {Page} page
 * @param {string} label
 */
async function save(page, label) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: label }).press("Enter"),
  ]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

test("by keyboard alone, a file is compressed, played, sought in and saved", async (t) => {
  const page = await openPage(t);
  const original = wav(tone(2 * 44100 * 60));
  const press = async (/** @type {string[]} */ ...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const chooser = page.waitForEvent("filechooser");
  await press("Tab", "Tab", "ArrowDown", "Tab", "Home", "Shift+Tab", "Shift+Tab", "Enter");
  await (await chooser).setFiles(file("take.wav", original));
  await page.getByText("0:00 / 1:00").waitFor();

  await press("Tab", "Tab", "Tab", "Tab", "Enter");
  await page.getByText(/0:0[4-9] \/ 1:00/).waitFor(); // Past the blocks that were asked for at first.
  await press("Enter", "Tab", "Home", "ArrowRight", "ArrowRight");
  assert.equal(await page.getByRole("slider").getAttribute("aria-valuetext"), "0:10 of 1:00");
  await press("Space", "End");
  await page.getByRole("button", { name: "Play" }).waitFor();
  await page.getByText("1:00 / 1:00").waitFor();

  const { name, bytes } = await save(page, "Save .mochi");
  assert.equal(name, "take.mochi");
  assertSameBytes(bytes, await compress(original, { format: "mochi", level: 0 }));
  const ratio = ((100 * bytes.length) / original.length).toFixed(1);
  assert.equal(await page.locator(".ratio").textContent(), `${ratio}%`);
});

test("a dropped file is restored, with its cover and waveform", async (t) => {
  const page = await openPage(t);
  const golden = readFileSync(pathOf("testdata/golden/tagged.mochi"));
  const dataTransfer = await page.evaluateHandle((bytes) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([Uint8Array.from(bytes)], "tagged.mochi"));
    return transfer;
  }, [...golden]);
  await page.dispatchEvent(".drop", "drop", { dataTransfer });
  assertSameBytes((await save(page, "Save")).bytes, await restore(golden));
  await page.locator("canvas").waitFor();
  assert.ok(await page.evaluate(async () => {
    const cover = /** @type {HTMLImageElement} */ (document.querySelector("img[alt=Cover]"));
    await cover.decode();
    const pixels = document.querySelector("canvas")?.getContext("2d")?.getImageData(0, 0, 600, 9);
    return cover.naturalWidth === 1 && pixels?.data.some((value) => value > 0);
  }));
});

test("names and tags stay text, and fit a narrow screen", async (t) => {
  const page = await openPage(t, 320);
  const markup = `<img src=x onerror=alert(1)><b>${"long".repeat(40)}`;
  const tags = chunk("LIST", Buffer.from("INFO"), chunk("INAM", Buffer.from(`${markup}=1\0`)));
  const original = wav(tone(2 * 44100 * 60), {}, tags);
  await page.setInputFiles("#files", file(`${markup}.wav`, original));
  await page.getByText("Tags", { exact: true }).click();
  assert.equal(await page.locator(".name").textContent(), `${markup}.wav`);
  assert.equal(await page.locator("dd").textContent(), `${markup}=1`);
  assert.equal(await page.locator(".card b").count(), 0);
  await page.getByRole("slider").click();
  await page.getByText(/0:(29|30) \/ 1:00/).waitFor();
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
  assertSameBytes((await save(page, "Save FLAC")).bytes, await compress(original));
});

test("damage and warnings are shown, and later files are still done", async (t) => {
  const page = await openPage(t);
  const packed = await compress(SAMPLE);
  await page.setInputFiles("#files", [
    file("damaged.flac", flipped(packed, packed.length >> 1)),
    file("notes.txt", Buffer.from("no audio at all")),
    file("cut.wav", SAMPLE.subarray(0, 100_000)),
  ]);
  const card = (/** @type {string} */ name) => page.getByRole("article", { name });
  await card("cut.wav").getByRole("link").waitFor();
  assert.equal(await card("cut.wav").locator(".warning").count(), 1);
  assert.match(await card("damaged.flac").getByRole("status").innerText(), /^Damaged at 0:01, byte \d/);
  assert.match(await card("notes.txt").getByRole("status").innerText(), /no kind of audio/);
  assert.equal(await page.getByRole("link").count(), 1);
});

test("work shows its progress, and removing a file stops it", async (t) => {
  const page = await openPage(t);
  await page.getByRole("radio", { name: ".mochi" }).check();
  await page.getByLabel("Level").selectOption("8");
  await page.setInputFiles("#files", [file("slow.wav", wav(tone(8e6))), file("next.wav", wav(tone(99 * 2)))]);
  await page.getByRole("progressbar", { name: "Compressing" }).waitFor();
  await page.getByRole("button", { name: "Remove slow.wav" }).click();
  await page.getByRole("article", { name: "next.wav" }).getByRole("link").waitFor();
  assert.equal(await page.getByRole("article").count(), 1);
});
