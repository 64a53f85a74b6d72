// Many files on the page: removing, scrolling, saving them all, and leaving.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { compress } from "../../build/web/mochi.js";
import { cardOf, drop, file, launchChromium, openPage, save } from "./browser.js";
import { assertSameBytes, tone, wav } from "./support.js";

/** @import { Download, Page } from "playwright-core" */

const browser = await launchChromium();
after(() => browser.close());

const takeOf = (/** @type {number} */ number) => wav(tone(20_000 + 2 * number));

/**
 * Adds 1.wav, 2.wav and so on, and waits until they are done.
 * @param {Page} page
 * @param {number} count
 */
async function addTakes(page, count) {
  const takes = Array.from({ length: count }, (_, i) => file(`${i + 1}.wav`, takeOf(i + 1)));
  await page.setInputFiles("#files", takes);
  await cardOf(page, `${count}.wav`).getByRole("slider").waitFor();
}

test("a double click or a held key removes one card", async (t) => {
  const page = await openPage(t, browser);
  await addTakes(page, 4);
  await page.getByRole("button", { name: "Remove 1.wav" }).dblclick();
  await page.getByRole("button", { name: "Remove 2.wav" }).press("Enter");
  await page.keyboard.press("Enter");
  assert.deepEqual(await page.locator(".name").allTextContents(), ["3.wav", "4.wav"]);
});

test("with twenty files", async (t) => {
  const page = await openPage(t, browser);
  await addTakes(page, 20);

  await t.test("a summary counts them, and one button saves them all", async () => {
    const summary = page.getByRole("region", { name: "Summary" });
    assert.match(
      await summary.innerText(),
      /^20 of 20 files done, from 802 kB to \d+ kB · 20 unsaved/,
    );
    /** @type {Download[]} */
    const downloads = [];
    page.on("download", (download) => downloads.push(download));
    await Promise.all([
      page.waitForEvent("download", () => downloads.length === 20),
      summary.getByRole("button", { name: "Save all" }).click(),
    ]);
    for (const download of downloads) {
      const number = parseInt(download.suggestedFilename());
      assertSameBytes(readFileSync(await download.path()), await compress(takeOf(number)));
    }
    assert.equal(new Set(downloads.map((download) => download.suggestedFilename())).size, 20);
    assert.doesNotMatch(await summary.innerText(), /unsaved/);
  });

  await t.test("removing one keeps the place, and puts the focus on its neighbour", async () => {
    const remove = page.getByRole("button", { name: "Remove 16.wav" });
    await remove.scrollIntoViewIfNeeded();
    const place = await cardOf(page, "16.wav").boundingBox();
    await remove.click();
    assert.deepEqual(await cardOf(page, "17.wav").boundingBox(), place);
    assert.equal(await page.locator(":focus").getAttribute("aria-label"), "17.wav");
  });

  await t.test("a file that is dropped comes into view, clear of the summary", async () => {
    await drop(page, "new.wav", takeOf(0));
    await cardOf(page, "new.wav").getByRole("slider").waitFor();
    const [card, summary] = await Promise.all(
      [cardOf(page, "new.wav"), page.locator("#summary")].map((part) => part.boundingBox()),
    );
    assert.ok(
      card && summary && card.y >= summary.y + summary.height && card.y + card.height <= 800,
    );
  });
});

test("leaving asks first, just while work is running or unsaved", async (t) => {
  const page = await openPage(t, browser);
  const asks = async () => {
    let hasAsked = false;
    page.removeAllListeners("dialog").on("dialog", (dialog) => {
      hasAsked = true;
      void dialog.dismiss();
    });
    await Promise.all([
      Promise.race([page.waitForEvent("dialog"), page.waitForEvent("load")]),
      page.evaluate(() => void setTimeout(() => location.reload())),
    ]);
    return hasAsked;
  };
  await page.getByRole("radio", { name: ".mochi" }).check();
  await page.getByLabel("Level").selectOption("9");
  await page.setInputFiles("#files", file("slow.wav", wav(tone(8e6))));
  assert.equal(await asks(), true);
  await page.getByText("Cancel").click();
  await addTakes(page, 1);
  assert.equal(await asks(), true);
  await save(page, "Save");
  assert.equal(await asks(), false);
});
