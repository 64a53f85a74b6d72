// The worker that compresses or restores one file, and then measures its waveform.
import { compressTo, nameFor, openDecoder, restoreTo } from "../../mochi.js";
import { BlobSink, blobSource } from "./blobs.js";
import { failureOf } from "./failure.js";
import { measurePeaks } from "./peaks.js";

/** @import { Info } from "../../mochi.js" */
/** @import { Job, Report } from "../messages.js" */

/** For the passes that only look: the conversion gives the warnings that matter. */
const QUIET = { onWarning() {} };
const SMALLEST_PROGRESS = 0.005;

/** @param {Report} message */
const report = (message) => postMessage(message);

/** Gives a function that takes the share of one task that is done, and reports it as it rises. */
function progressReporter() {
  let reported = 0;
  return (/** @type {number} */ fraction) => {
    if (!(fraction - reported >= SMALLEST_PROGRESS)) return; // Also for NaN, where there is no audio.
    reported = fraction;
    report({ type: "progress", fraction: Math.min(fraction, 1) });
  };
}

/**
 * Reading runs ahead of the work, so progress is told when something is written. At the slow levels
 * that happens only once in many seconds, and the module counts the frames in between.
 * @param {Job} job
 * @param {Info} info
 * @param {boolean} isRestored
 */
async function transcode({ file, settings }, { frames, channels, bits }, isRestored) {
  const advance = progressReporter();
  let readShare = 0;
  let slowFrames = 0;
  const source = blobSource(file, (fraction) => (readShare = fraction));
  const sink = new BlobSink((size) => {
    if (isRestored && frames) advance(size / (frames * channels * Math.ceil(bits / 8)));
    else if (slowFrames === 0) advance(readShare);
  });
  const options = {
    onWarning: (/** @type {string} */ text) => report({ type: "warning", text }),
    onSlowProgress: frames
      ? (/** @type {number} */ more) => advance((slowFrames += more) / frames)
      : undefined,
  };
  await (isRestored
    ? restoreTo(source, sink, options)
    : compressTo(source, sink, { ...settings, ...options }));
  return sink.blob();
}

/** @param {Job} job */
async function convert(job) {
  const { file, settings } = job;
  const { info } = await openDecoder(blobSource(file), QUIET);
  const isRestored = info.format === "flac" || info.format === "mochi";
  const format = isRestored ? info.originalFormat : settings.format;
  report({ type: "plan", info, format, isRestored, name: await nameFor(file.name, format) });
  if (format === "flac" && info.flacObstacle) {
    return report({ type: "failure", kind: "needs-mochi", message: info.flacObstacle });
  }

  const blob = await transcode(job, info, isRestored);
  await requireStored(blob);
  report({ type: "result", blob });

  const plain = blobSource(isRestored ? blob : file, progressReporter());
  report({ type: "waveform", ...measurePeaks(await openDecoder(plain, QUIET)) });
}

/**
 * A browser that has no room for a blob says so only when the blob is read.
 * @param {Blob} blob
 */
async function requireStored(blob) {
  await blob
    .slice(-1)
    .arrayBuffer()
    .catch((cause) => {
      throw new Error(
        "the browser has no room for the result; remove some files, and add it again",
        { cause },
      );
    });
}

onmessage = ({ data }) => convert(data).catch((error) => report(failureOf(error)));
