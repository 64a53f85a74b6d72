// One file at a time on the page: converting it, and what its card says.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { compress, restore } from "../../build/web/mochi.js";
import { cardOf, drop, file, launchChromium, openPage, playedPeaks, save } from "./browser.js";
import {
  SAMPLE,
  assertSameBytes,
  chunk,
  flipped,
  noise,
  pathOf,
  temporaryFolder,
  tone,
  wav,
} from "./support.js";

const browser = await launchChromium();
after(() => browser.close());

/** @param {import("playwright-core").Page} page */
const showsIcon = (page) =>
  page
    .locator(".cover")
    .evaluate(
      (/** @type {HTMLImageElement} */ image) => image.alt === "" && image.naturalWidth > 0,
    );

test("by keyboard alone, a file is compressed, played, sought in and saved", async (t) => {
  const page = await openPage(t, browser);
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
  assert.equal(await page.locator(".figure").textContent(), `${ratio}% of the original size`);
});

test("a dropped file is restored, with its cover and waveform", async (t) => {
  const page = await openPage(t, browser);
  const golden = readFileSync(pathOf("testdata/golden/tagged.mochi"));
  await drop(page, "tagged.mochi", golden);
  assertSameBytes((await save(page, "Save")).bytes, await restore(golden));
  await page.getByText(/% of the compressed size/).waitFor();
  await page.locator("canvas").waitFor();
  await page.getByAltText("Cover").waitFor();
  assert.ok(
    await page.evaluate(async () => {
      const cover = /** @type {HTMLImageElement} */ (document.querySelector("img[alt=Cover]"));
      await cover.decode();
      const pixels = document.querySelector("canvas")?.getContext("2d")?.getImageData(0, 0, 600, 9);
      return cover.naturalWidth === 1 && pixels?.data.some((value) => value > 0);
    }),
  );
});

test("names and tags stay text, and fit a narrow screen", async (t) => {
  const page = await openPage(t, browser, { viewport: { width: 320, height: 800 } });
  const markup = `<img src=x onerror=alert(1)><b>${"long".repeat(40)}`;
  const tags = chunk("LIST", Buffer.from("INFO"), chunk("INAM", Buffer.from(`${markup}=1\0`)));
  const original = wav(tone(2 * 44100 * 60), {}, tags);
  await page.setInputFiles("#files", file(`${markup}.wav`, original));
  await page.getByText("Tags", { exact: true }).click();
  assert.equal(await page.locator(".name").textContent(), `${markup}.wav`);
  assert.equal(await page.locator("dd").textContent(), `${markup}=1`);
  assert.equal(await page.locator(".card b").count(), 0);
  const credits = await page.locator(".credits").evaluate((element) => ({
    isCut: element.scrollHeight > element.clientHeight,
    linesBeforeEllipsis: getComputedStyle(element).webkitLineClamp,
  }));
  assert.deepEqual(credits, { isCut: true, linesBeforeEllipsis: "2" });
  await page.getByRole("slider").click();
  await page.getByText(/0:(29|30) \/ 1:00/).waitFor();
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
  assertSameBytes((await save(page, "Save FLAC")).bytes, await compress(original));
});

test("a cover that is broken leaves the icon", async (t) => {
  const page = await openPage(t, browser);
  const flac = Buffer.from(await compress(readFileSync(pathOf("testdata/golden/tagged.mochi"))));
  flac.write("XXX", flac.indexOf("\x89PNG", 0, "latin1") + 1);
  await drop(page, "a.flac", flac);
  await page.locator("canvas").waitFor();
  assert.ok(await showsIcon(page));
});

test("each failure has one reason and a next step, and later files are still done", async (t) => {
  const page = await openPage(t, browser);
  const packed = await compress(SAMPLE);
  const title = Buffer.from("ID3\x03\0\0\0\0\0\x0cTIT2\0\0\0\x02\0\0\0A", "latin1");
  await page.setInputFiles("#files", [
    file("damaged.flac", flipped(packed, packed.length >> 1)),
    file("notes.txt", Buffer.from("no audio at all")),
    file("empty.wav", Buffer.alloc(0)),
    file("floats.wav", wav(Float32Array.of(0.1, 0.2), { bits: 32, isFloat: true })),
    file("id3.wav", wav(tone(2000), {}, chunk("id3 ", title))),
    file("cut.wav", SAMPLE.subarray(0, 100_000)),
  ]);
  await cardOf(page, "cut.wav").getByRole("link").waitFor();
  assert.equal(await cardOf(page, "cut.wav").locator(".warning").count(), 1);
  assert.match(
    await cardOf(page, "id3.wav").locator(".warning").innerText(),
    /use the full mochi program/,
  );
  for (const [name, expected] of Object.entries({
    "damaged.flac": /^Damaged at 0:01, byte \d.* Use another copy/,
    "notes.txt": /^This is no kind of audio.* Add a WAV/,
    "empty.wav": /^The file is empty\. Add a WAV/,
    "floats.wav": /^FLAC cannot hold floating-point samples\. Choose \.mochi/,
  })) {
    assert.match(await cardOf(page, name).getByRole("status").innerText(), expected);
  }
  assert.equal(await page.getByRole("link").count(), 2);
});

test("a folder is said to be one", async (t) => {
  const page = await openPage(t, browser);
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: [temporaryFolder(t)], dragOperationsMask: 1 };
  for (const type of /** @type {const} */ (["dragEnter", "dragOver", "drop"])) {
    await session.send("Input.dispatchDragEvent", { type, x: 200, y: 200, data });
  }
  await page.getByText("This is a folder. Open it").waitFor();
});

test("a result that is larger says so", async (t) => {
  const page = await openPage(t, browser);
  await page.setInputFiles("#files", file("noise.wav", wav(noise(100_000))));
  await page.getByText(/^It grew from 200 kB to 2\d\d kB/).waitFor();
  assert.match(await page.locator(".figure").innerText(), /^10\d\.\d% of the original size$/);
});

test("only an audio file's extension is replaced", async (t) => {
  const page = await openPage(t, browser);
  const names = {
    "Song Vol.2": "Song Vol.2.flac",
    "Mr.Blue": "Mr.Blue.flac",
    "v1.2.WAV": "v1.2.flac",
    "take.bwf": "take.flac",
    ".wav": ".wav.flac",
  };
  await page.setInputFiles(
    "#files",
    Object.keys(names).map((name) => file(name, wav(tone(200)))),
  );
  for (const [name, expected] of Object.entries(names)) {
    assert.equal(await cardOf(page, name).getByRole("link").getAttribute("download"), expected);
  }
});

test("level 9 can be chosen for .mochi alone", async (t) => {
  const page = await openPage(t, browser);
  const nine = page.getByRole("option", { name: "9" });
  assert.ok(await nine.isDisabled());
  await page.getByRole("radio", { name: ".mochi" }).check();
  await page.getByLabel("Level").selectOption("9");
  await page.getByRole("radio", { name: "FLAC" }).check();
  assert.ok(await nine.isDisabled());
  await page.setInputFiles("#files", file("a.wav", SAMPLE));
  assertSameBytes((await save(page, "Save FLAC")).bytes, await compress(SAMPLE, { level: 8 }));
});

test("progress follows the work within a slow chunk, in both directions", async (t) => {
  const page = await openPage(t, browser);
  const seen = await page.evaluateHandle(() => {
    /** @type {Record<string, number[]>} */
    const values = {};
    new MutationObserver((changes) => {
      for (const bar of changes.map(({ target }) => /** @type {HTMLProgressElement} */ (target))) {
        (values[String(bar.ariaLabel)] ??= []).push(bar.value);
      }
    }).observe(document, { subtree: true, attributeFilter: ["value"] });
    return values;
  });
  await page.getByRole("radio", { name: ".mochi" }).check();
  await page.getByLabel("Level").selectOption("6");
  const packed = await compress(SAMPLE, { format: "mochi", level: 6 });
  await page.setInputFiles("#files", [file("a.wav", SAMPLE), file("b.mochi", packed)]);
  await cardOf(page, "b.mochi").getByRole("link").waitFor();
  for (const activity of ["Compressing to .mochi at level 6", "Restoring to WAV"]) {
    const values = (await seen.jsonValue())[activity];
    const steps = values.slice(1).map((value, i) => value - values[i]);
    assert.ok(
      steps.every((step) => step >= 0 && step < 0.1),
      `${activity}: ${values}`,
    );
    assert.ok(values[0] === 0 && Math.max(...values) > 0.95, `${activity}: ${values}`);
  }
});

test("cancelling or removing a file stops its work", async (t) => {
  const page = await openPage(t, browser);
  await page.getByRole("radio", { name: ".mochi" }).check();
  await page.getByLabel("Level").selectOption("9");
  const slow = wav(tone(8e6));
  const quick = wav(tone(200));
  await page.setInputFiles("#files", [
    file("a.wav", slow),
    file("waiting.wav", quick),
    file("b.wav", slow),
    file("last.wav", quick),
  ]);
  await cardOf(page, "a.wav").getByText("Compressing to .mochi at level 9").waitFor();
  for (const name of ["waiting.wav", "a.wav"]) await cardOf(page, name).getByText("Cancel").click();
  await cardOf(page, "b.wav").getByRole("progressbar").waitFor();
  await page.getByRole("button", { name: "Remove b.wav" }).click();
  await cardOf(page, "last.wav").getByRole("link").waitFor();
  assert.equal(await page.getByText("Cancelled", { exact: true }).count(), 2);
  assert.equal(await page.getByRole("link").count(), 1);
});

test("once loaded, the page needs no server", async (t) => {
  const page = await openPage(t, browser);
  await page.waitForLoadState("networkidle");
  page.stopServer();
  await page.setInputFiles("#files", file("a.wav", SAMPLE));
  assertSameBytes((await save(page, "Save FLAC")).bytes, await compress(SAMPLE));
  assert.ok((await playedPeaks(page, "a.wav"))[0] > 0);
  assert.ok(await showsIcon(page));
});
