/** @import { Decoder } from "../../mochi.js" */

const MOST_PEAKS = 2048;
const BLOCK_SAMPLES = 1 << 18;

/**
 * Reads all the audio, and gives the largest magnitude in each of many equal spans. The length may
 * be unknown, so spans start at one frame, and pairs of them merge whenever there are too many.
 * @param {Decoder} decoder
 */
export function measurePeaks(decoder) {
  const peaks = new Float32Array(MOST_PEAKS);
  let span = 1;
  let frames = 0;
  for (;;) {
    const { channelData } = decoder.read(Math.ceil(BLOCK_SAMPLES / decoder.info.channels));
    const { length } = channelData[0];
    if (length === 0) return { peaks: peaks.slice(0, Math.ceil(frames / span)), frames };
    for (; frames + length > span * MOST_PEAKS; span *= 2) {
      peaks.forEach((_, i) => (peaks[i] = Math.max(0, ...peaks.subarray(2 * i, 2 * i + 2))));
    }
    for (let first = 0; first < length; ) {
      const index = Math.floor((frames + first) / span);
      const end = Math.min((index + 1) * span - frames, length);
      for (const samples of channelData) {
        peaks[index] = Math.max(peaks[index], peakOf(samples.subarray(first, end)));
      }
      first = end;
    }
    frames += length;
  }
}

/**
 * Floats beyond full scale count as 1, and NaN as 0.
 * @param {Float32Array} samples
 */
function peakOf(samples) {
  let peak = 0;
  for (let i = 0; i < samples.length; ++i) {
    const magnitude = Math.abs(samples[i]);
    if (magnitude > peak) peak = magnitude;
  }
  return Math.min(peak, 1);
}
