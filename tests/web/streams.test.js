import assert from "node:assert/strict";
import { test } from "node:test";
import { compress, decode, decodeStream } from "../../build/web/mochi.js";
import { FORMATS, all, assertSameAudio, failure, flipped, tone, wav } from "./support.js";

/**
 * @param {Uint8Array} bytes
 * @param {number} size
 */
function* pieces(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

const LONG = wav(tone(3_000_000));

for (const format of FORMATS) {
  test(`${format} decodes from pieces of any size`, async () => {
    const original = wav(tone(10_000));
    const { channelData } = await decode(original);
    const packed = await compress(original, { format });
    for (const size of [3, 61, 4096, packed.length]) {
      assertSameAudio(await all(decodeStream(pieces(packed, size))), channelData);
    }
    assertSameAudio(await all(decodeStream(new Blob([packed]).stream())), channelData);
  });

  test(`${format} gives audio early, and a loop that stops cancels the stream`, async (t) => {
    const packed = await compress(LONG, { format, level: 0 });
    const cancel = t.mock.fn();
    const neverEnding = new ReadableStream({
      start: (controller) => controller.enqueue(packed.subarray(0, packed.length / 2)),
      cancel,
    });
    for await (const { sampleRate, channelData } of decodeStream(neverEnding)) {
      assert.ok(sampleRate === 44100 && channelData[0].length > 0);
      break;
    }
    assert.equal(cancel.mock.callCount(), 1);
  });

  test(`${format} from a cloned response ends on a break and on damage`, async () => {
    const packed = await compress(LONG, { format, level: 0 });
    /** @type {Response[]} Their bodies are never read or cancelled. */
    const twins = [];
    const cloneOf = (/** @type {Uint8Array} */ bytes) => {
      twins.push(
        new Response(new ReadableStream({ start: (controller) => controller.enqueue(bytes) })),
      );
      return /** @type {ReadableStream} */ (twins[twins.length - 1].clone().body);
    };
    const blocks = decodeStream(cloneOf(packed));
    assert.equal((await blocks.next()).done, false);
    assert.equal((await blocks.return()).done, true);
    await failure(all(decodeStream(cloneOf(flipped(packed, packed.length >> 1)))), "damaged");
  });

  test(`${format} that is damaged or cut short fails, after the audio before that`, async () => {
    const packed = await compress(LONG, { format, level: 0 });
    const at = Math.floor(0.9 * packed.length);
    for (const bytes of [flipped(packed, at), packed.subarray(0, at)]) {
      let frames = 0;
      const play = async () => {
        for await (const block of decodeStream(pieces(bytes, 10_000))) {
          frames += block.channelData[0].length;
        }
      };
      const { position } = await failure(play(), "damaged");
      assert.ok(frames > 750_000 && Number(position.byte) > at / 2, `${frames}, ${position.byte}`);
    }
  });
}

test("a stream of nothing is damaged", async () => {
  await failure(all(decodeStream([])), "damaged");
});

/**
 * The bodies of a FLAC file's metadata blocks by their type, and its frames.
 * @param {Uint8Array} flac
 */
function partsOf(flac) {
  const bytes = Buffer.from(flac);
  const blocks = [];
  let at = 4;
  for (let isLast = false; !isLast;) {
    const end = at + 4 + bytes.readUIntBE(at + 1, 3);
    blocks[bytes[at] & 0x7f] = bytes.subarray(at + 4, end);
    isLast = bytes[at] >= 0x80;
    at = end;
  }
  return { streamInfo: blocks[0], seekTable: blocks[3], frames: bytes.subarray(at) };
}

test("bare frames from a seek point decode, with a warning", async (t) => {
  const { seekTable, frames } = partsOf(await compress(LONG, { level: 0 }));
  const [sample, offset] = [18, 26].map((at) => Number(seekTable.readBigUInt64BE(at)));
  assert.ok(sample > 0);
  const expected = (await decode(LONG)).channelData.map((row) => row.subarray(sample));
  for (const size of [1001, frames.length]) {
    const onWarning = t.mock.fn();
    const blocks = await all(decodeStream(pieces(frames.subarray(offset), size), { onWarning }));
    assertSameAudio(blocks, expected);
    assert.equal(onWarning.mock.callCount(), 1);
  }
  // Bytes before the first frame could be what is left of a file's start.
  await failure(all(decodeStream([frames.subarray(offset + 9)])), "damaged");
});

test("a stream may end with the fields that its writer could not put in the header", async () => {
  const original = wav(tone(20_000));
  const { streamInfo, frames } = partsOf(await compress(original));
  const [frameSizes, length, md5] = [
    [4, 10],
    [13, 18],
    [18, 34],
  ].map((span) => streamInfo.subarray(...span));
  const unfinished = Buffer.from(streamInfo).fill(0, 4, 10).fill(0, 14);
  const piped = Buffer.concat([
    Buffer.from("fLaC\x80\0\0\x22", "latin1"),
    unfinished,
    frames,
    md5,
    length,
    frameSizes,
  ]);
  const { channelData } = await decode(original);
  const quiet = { onWarning() {} };
  for (const size of [7, 4096, piped.length]) {
    assertSameAudio(await all(decodeStream(pieces(piped, size), quiet)), channelData);
  }
  assertSameAudio([await decode(piped, quiet)], channelData);
});
