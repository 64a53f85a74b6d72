// The worker that decodes for playing: it answers each request with the next block.
import { openDecoder } from "../../mochi.js";
import { blobSource } from "./blobs.js";
import { downmix } from "./downmix.js";
import { failureOf } from "./failure.js";

/** @import { Decoder } from "../../mochi.js" */
/** @import { BlockRequest } from "../messages.js" */

/** @type {Promise<Decoder>} */
let decoder;

/** @param {NonNullable<BlockRequest["start"]>} start */
async function openAt({ file, frame }) {
  const opened = await openDecoder(blobSource(file), { onWarning() {} });
  opened.seek(frame);
  return opened;
}

/** @param {MessageEvent<BlockRequest>} event */
onmessage = async ({ data: { start, frames } }) => {
  if (start) decoder = openAt(start);
  try {
    const channelData = downmix((await decoder).read(frames));
    postMessage({ type: "block", channelData }, channelData.map(({ buffer }) => buffer));
  } catch (error) {
    // All of it was decoded for the waveform, so if it seems damaged now, the file has changed.
    const failure = failureOf(error);
    postMessage(failure.kind === "damaged" ? { ...failure, kind: "io" } : failure);
  }
};
