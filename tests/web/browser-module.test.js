// The module in a browser, which has limits that Node.js has not.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { compress, decode } from "../../build/web/mochi.js";
import { launchChromium } from "./browser.js";
import { pathOf, temporaryFolder, tone, wav } from "./support.js";

/** @import { JSHandle } from "playwright-core" */

// With this, a page that comes from a file may read others, as it may in Electron.
const browser = await launchChromium("--allow-file-access-from-files");
after(() => browser.close());

const FLAC = await compress(wav(tone(20_000)));
const LEFT = (await decode(FLAC)).channelData[0];

/** @param {import("node:test").TestContext} t */
async function moduleOnFilePage(t) {
  const path = join(temporaryFolder(t), "index.html");
  writeFileSync(path, "<!doctype html>");
  const page = await browser.newPage();
  t.after(() => page.close());
  await page.goto(pathToFileURL(path).href);
  const address = pathToFileURL(pathOf("build/web/mochi.js")).href;
  return /** @type {JSHandle<typeof import("../../build/web/mochi.js")>} */ (
    await page.evaluateHandle((url) => import(url), address)
  );
}

for (const hasProcess of [false, true]) {
  test(`it loads on a file: page ${hasProcess ? "with" : "without"} Electron's process`, async (t) => {
    const module = await moduleOnFilePage(t);
    if (hasProcess) {
      await module.evaluate(
        () => void Object.assign(window, { process: { versions: { node: "20" } } }),
      );
    }
    const rate = module.evaluate(
      async (mochi, bytes) => (await mochi.decode(Uint8Array.from(bytes))).sampleRate,
      [...FLAC],
    );
    assert.equal(await rate, 44100);
  });
}

test("hundreds of calls can be made at once", async (t) => {
  const module = await moduleOnFilePage(t);
  const samples = await module.evaluate(
    async (mochi, bytes) => {
      const file = Uint8Array.from(bytes);
      const calls = Array.from({ length: 300 }, async (_, i) =>
        mochi.decode(i % 2 ? file : await mochi.restore(file)),
      );
      return (await Promise.all(calls)).map(({ channelData }, i) => channelData[0][i]);
    },
    [...FLAC],
  );
  assert.deepEqual(samples, [...LEFT.subarray(0, 300)]);
});

test("hundreds of decoders and streams keep their places, though others fail", async (t) => {
  const module = await moduleOnFilePage(t);
  const found = await module.evaluate(
    async (mochi, bytes) => {
      // Other WebAssembly has taken all but a little of the room.
      const others = Array.from({ length: 100 }, () => new WebAssembly.Memory({ initial: 1 }));
      const file = Uint8Array.from(bytes);
      const read = (/** @type {Uint8Array} */ into, /** @type {number} */ at) => {
        into.set(file.subarray(at, at + into.length));
        return into.length;
      };
      const open = [];
      for (let i = 0; i < 150; ++i) {
        const decoder = await mochi.openDecoder({ size: file.length, read });
        decoder.seek(i);
        const stream = mochi.decodeStream([
          file.subarray(0, file.length / 2),
          file.subarray(file.length / 2),
        ]);
        await stream.next();
        open.push({ decoder, stream });
        await mochi.decode(file.subarray(0, 999)).catch(() => {});
      }
      const samples = [];
      for (const { decoder, stream } of open) {
        let last;
        for await (const { channelData } of stream) last = channelData[0].at(-1);
        samples.push([decoder.read(1).channelData[0][0], last]);
      }
      return { samples, others: others.length };
    },
    [...FLAC],
  );
  assert.deepEqual(
    found.samples,
    Array.from(LEFT.subarray(0, 150), (sample) => [sample, LEFT.at(-1)]),
  );
});
