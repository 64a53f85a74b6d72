// Usage: node tests/web/benchmark.js FILE.flac…
// Decodes files in memory to floats, with mochi and with @wasm-audio-decoders/flac, in turns.
import { readFileSync } from "node:fs";
import { FLACDecoder } from "@wasm-audio-decoders/flac";
import { decode } from "../../build/web/mochi.js";

const ROUNDS = 5;

const files = process.argv.slice(2).map((path) => readFileSync(path));
if (files.length === 0) throw new Error("name some FLAC files");

const rival = new FLACDecoder();
await rival.ready;

// The rival is reset between files, as it must be, but outside the time that is counted.
const decoders = {
  mochi: (/** @type {Uint8Array} */ file) => decode(file),
  "@wasm-audio-decoders/flac": (/** @type {Uint8Array} */ file) => rival.decodeFile(file),
};
const fastest = Object.keys(decoders).map(() => files.map(() => Infinity));
let pcmBytes = 0;
for (const [index, file] of files.entries()) {
  const { info, channelData: expected } = await decode(file);
  pcmBytes += expected[0].length * info.channels * Math.ceil(info.bits / 8);
  for (let round = 0; round < ROUNDS; ++round) {
    for (const [which, run] of Object.values(decoders).entries()) {
      const start = performance.now();
      const { channelData } = await run(file);
      fastest[which][index] = Math.min(fastest[which][index], performance.now() - start);
      if (channelData[0].length !== expected[0].length) throw new Error("the lengths differ");
    }
    await rival.reset();
  }
}

const speeds = fastest.map((times) => pcmBytes / 1000 / times.reduce((sum, time) => sum + time));
Object.keys(decoders).forEach((name, which) => {
  console.log(`${name.padEnd(26)} ${speeds[which].toFixed(0).padStart(4)} MB/s of PCM`);
});
console.log(`mochi is ${(speeds[0] / speeds[1]).toFixed(2)} times as fast`);
