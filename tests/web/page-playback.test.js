// Playing on the page.
import assert from "node:assert/strict";
import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { file, launchChromium, openPage, playedPeaks } from "./browser.js";
import { SAMPLE, temporaryFolder, tone, wav } from "./support.js";

const browser = await launchChromium();
after(() => browser.close());

test("any number of channels is mixed down, by their speakers", async (t) => {
  const page = await openPage(t, browser);
  await page.getByRole("radio", { name: ".mochi" }).check();
  for (const [index, { sounding, sides, ...format }] of [
    ...[3, 5, 6, 7, 8].map((channels) => ({ channels, sounding: 2, sides: "both" })),
    { channels: 4, sounding: 2, sides: "left" },
    { channels: 4, mask: 0x107, sounding: 2, sides: "both" },
    { channels: 8, sounding: 7, sides: "right" },
    { channels: 4, mask: 0, sounding: 3, sides: "both" },
    { channels: 40, sounding: 39, sides: "both" },
  ].entries()) {
    const samples = new Int16Array(1000 * format.channels).map((_, i) =>
      i % format.channels === sounding ? 32767 : 0,
    );
    await page.setInputFiles("#files", file(`${index}.wav`, wav(samples, format)));
    const peaks = await playedPeaks(page, `${index}.wav`);
    const isHeard = peaks.map((peak) => peak > 0.5 / format.channels);
    assert.deepEqual(
      isHeard,
      [sides !== "right", sides !== "left"],
      `${JSON.stringify(format)}: ${peaks}`,
    );
  }
  await page.setInputFiles(
    "#files",
    file("loud.wav", wav(new Int16Array(8000).fill(32767), { channels: 8 })),
  );
  assert.ok((await playedPeaks(page, "loud.wav")).every((peak) => peak > 0.99 && peak <= 1));
});

test("a file that has moved gives one reason, until it is back", async (t) => {
  const page = await openPage(t, browser);
  const path = join(temporaryFolder(t), "a.wav");
  writeFileSync(path, SAMPLE);
  await page.setInputFiles("#files", path);
  await page.getByRole("slider").waitFor();
  renameSync(path, `${path}.moved`);
  for (let tries = 0; tries < 2; ++tries) {
    await page.getByRole("button", { name: "Play" }).click();
    await page.getByRole("alert").waitFor();
  }
  assert.match(
    (await page.locator(".error").allInnerTexts()).join(),
    /^The file cannot be read\.[^.]*add it again[^.]*\.$/,
  );
  renameSync(`${path}.moved`, path);
  assert.ok((await playedPeaks(page, "a.wav"))[0] > 0);
  assert.equal(await page.getByRole("alert").count(), 0);
});

test("on the waveform, a swipe up only scrolls; a tap or a swipe sideways seeks", async (t) => {
  const page = await openPage(t, browser, {
    viewport: { width: 390, height: 500 },
    hasTouch: true,
    isMobile: true,
  });
  await page.setInputFiles(
    "#files",
    ["a.wav", "b.wav"].map((name) =>
      file(name, wav(tone(8000 * 100), { channels: 1, rate: 8000 })),
    ),
  );
  await page.getByRole("slider").nth(1).waitFor();
  const slider = page.getByRole("slider").first();
  const session = await page.context().newCDPSession(page);
  /**
   * From the middle of the waveform, by so many of its widths. Gives the position afterwards.
   * @type {(right: number, up: number) => Promise<string | null>}
   */
  const swipe = async (right, up) => {
    await slider.scrollIntoViewIfNeeded();
    const { x, y, width, height } = /** @type {DOMRect} */ (await slider.boundingBox());
    const at = (/** @type {number} */ part) => [
      { x: x + width * (0.505 + part * right), y: y + height / 2 - width * part * up },
    ];
    await session.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: at(0) });
    for (let step = 1; step <= 8; ++step) {
      await session.send("Input.dispatchTouchEvent", {
        type: "touchMove",
        touchPoints: at(step / 8),
      });
    }
    await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    return slider.getAttribute("aria-valuetext");
  };
  assert.equal(await swipe(0, 0), "0:50 of 1:40");
  assert.equal(await swipe(0.3, 0), "1:20 of 1:40");
  const before = await page.evaluate(() => scrollY);
  assert.equal(await swipe(0.05, 0.4), "1:20 of 1:40");
  await page.waitForFunction((top) => scrollY > top, before);
});
