// The page's main road, in a second engine. Puppeteer drives it, as Playwright needs its own build.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import puppeteer from "puppeteer-core";
import { compress } from "../../build/web/mochi.js";
import { programPath, servePage } from "./browser.js";
import { FORMATS, SAMPLE, assertSameBytes, pathOf, temporaryFolder } from "./support.js";

/** @import { TestContext } from "node:test" */
/** @import { ElementHandle } from "puppeteer-core" */

/**
 * Firefox's Web Audio does not run without a sound card. This starts a private PulseAudio, whose
 * card throws the sound away, and gives the environment in which a program finds it.
 * @param {TestContext} t
 */
async function startSoundCard(t) {
  const folder = temporaryFolder(t);
  const socket = join(folder, "socket");
  const modules = [
    "module-null-sink",
    `module-native-protocol-unix socket=${socket} auth-anonymous=1 auth-cookie-enabled=0`,
  ];
  const server = spawn(
    "pulseaudio",
    [
      "-n",
      "--exit-idle-time=-1",
      "--use-pid-file=no",
      ...modules.map((module) => `--load=${module}`),
    ],
    { env: { PATH: process.env.PATH, HOME: folder, PULSE_RUNTIME_PATH: folder }, stdio: "ignore" },
  );
  t.after(() => server.kill("SIGKILL"));
  await until(t, () => existsSync(socket));
  return { ...process.env, PULSE_SERVER: `unix:${socket}` };
}

/** @type {(t: TestContext, isDone: () => boolean) => Promise<void>} */
async function until(t, isDone) {
  while (!isDone()) await setTimeout(50, null, { signal: t.signal });
}

test(
  "in Firefox, a file goes to each format and back, and plays",
  { timeout: 180_000 },
  async (t) => {
    const server = await servePage();
    const downloads = temporaryFolder(t);
    const browser = await puppeteer.launch({
      browser: "firefox",
      executablePath: process.env.FIREFOX ?? programPath("firefox-esr"),
      env: await startSoundCard(t),
      extraPrefsFirefox: { "browser.download.folderList": 2, "browser.download.dir": downloads },
    });
    t.after(() => browser.close());
    const page = await browser.newPage();
    /** @type {unknown[]} */
    const faults = [];
    page.on("pageerror", (error) => faults.push(error));
    await page.goto(`${server.origin}/index.html`);

    /** @type {(path: string, resultName: string) => Promise<string>} Gives the saved file's path. */
    const convert = async (path, resultName) => {
      await /** @type {ElementHandle<HTMLInputElement>} */ (await page.$("#files")).uploadFile(
        path,
      );
      await page.locator(`.card:first-child .save[download="${resultName}"]`).click();
      // Firefox makes an empty file first, and then moves the whole download onto it.
      const saved = join(downloads, resultName);
      await until(t, () => existsSync(saved) && readFileSync(saved).length > 0);
      return saved;
    };

    for (const format of FORMATS) {
      await page.click(`input[value=${format}]`);
      const packed = await convert(pathOf("testdata/sample.wav"), `sample.${format}`);
      assertSameBytes(readFileSync(packed), await compress(SAMPLE, { format }));
      const restored = await convert(packed, "sample.wav");
      assertSameBytes(readFileSync(restored), SAMPLE);
      rmSync(restored);
    }

    await page.locator(".card:first-child .play").click();
    await page.waitForSelector(".playing");
    await page.waitForFunction(
      () => document.querySelector(".clock")?.textContent === "0:03 / 0:03",
    );
    assert.deepEqual([faults, await page.$$(".error:not([hidden])")], [[], []]);
  },
);
