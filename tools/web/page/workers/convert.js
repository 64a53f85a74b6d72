// The worker that compresses or restores one file, and then measures its waveform.
import { compressTo, openDecoder, restoreTo } from "../../mochi.js";
import { BlobSink, blobSource } from "./blobs.js";
import { failureOf } from "./failure.js";
import { measurePeaks } from "./peaks.js";

/** @import { Job, Report } from "../messages.js" */

/** For the passes that only look: the conversion gives the warnings that matter. */
const QUIET = { onWarning() {} };

/** @param {Report} message */
const report = (message) => postMessage(message);

/**
 * @param {Blob} blob
 * @param {string} activity
 */
function watchedSource(blob, activity) {
  let reported = -Infinity;
  return blobSource(blob, (fraction) => {
    if (fraction - reported < 0.005) return;
    reported = fraction;
    report({ type: "progress", activity, fraction });
  });
}

/** @param {Job} job */
async function convert({ file, settings }) {
  const { info } = await openDecoder(blobSource(file), QUIET);
  report({ type: "info", info });

  const isRestored = info.format === "flac" || info.format === "mochi";
  const onWarning = (/** @type {string} */ text) => report({ type: "warning", text });
  const sink = new BlobSink();
  if (isRestored) {
    await restoreTo(watchedSource(file, "Restoring"), sink, { onWarning });
  } else {
    await compressTo(watchedSource(file, "Compressing"), sink, { ...settings, onWarning });
  }
  const blob = sink.blob();
  await requireStored(blob);
  const format = isRestored ? info.originalFormat : settings.format;
  report({ type: "result", blob, format, isRestored });

  const plain = watchedSource(isRestored ? blob : file, "Drawing the waveform");
  report({ type: "waveform", ...measurePeaks(await openDecoder(plain, QUIET)) });
}

/**
 * A browser that has no room for a blob says so only when the blob is read.
 * @param {Blob} blob
 */
async function requireStored(blob) {
  await blob.slice(-1).arrayBuffer().catch((cause) => {
    throw new Error("the browser has no room for the result", { cause });
  });
}

onmessage = ({ data }) => convert(data).catch((error) => report(failureOf(error)));
