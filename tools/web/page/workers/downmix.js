// Web Audio mixes only 4 and 6 channels down, and takes no notice of which speakers they are for.

/** @import { DecodedAudio } from "../../mochi.js" */

/** The gains into left and right. They are Web Audio's for 5.1, which leaves the subwoofer out. */
const HALF_POWER = Math.SQRT1_2;
const [LEFT, RIGHT, CENTRE] = [[HALF_POWER, 0], [0, HALF_POWER], [HALF_POWER, HALF_POWER]];
/** For each bit of a channel mask, from the lowest up. */
const SPEAKERS = [
  [1, 0], [0, 1], CENTRE, [0, 0], // The front, and the subwoofer.
  LEFT, RIGHT, LEFT, RIGHT, CENTRE, LEFT, RIGHT, // Back; beside the centre; back centre; sides.
  CENTRE, LEFT, CENTRE, RIGHT, LEFT, CENTRE, RIGHT, // Overhead: the middle, the front, the back.
];
/** By the number of channels, RFC 9639's speakers, which a file without a mask has. */
const USUAL_MASKS = [0, 0x4, 0x3, 0x7, 0x33, 0x607, 0x60f, 0x70f, 0x63f];

/**
 * Gives mono and stereo as they are, and more channels as stereo that cannot clip. A channel that
 * has no speaker is heard in the centre.
 * @param {DecodedAudio} audio
 */
export function downmix({ channelData, info }) {
  if (channelData.length <= 2) return channelData;
  const mask = info.channelMask ?? USUAL_MASKS[channelData.length] ?? 0;
  const named = SPEAKERS.filter((_, bit) => (mask >> bit) & 1);
  const speakers = channelData.map((_, channel) => named[channel] ?? CENTRE);
  const sides = [0, 1].map((side) => speakers.map((gains) => gains[side]));
  const loudest = Math.max(1, ...sides.map((gains) => gains.reduce((sum, gain) => sum + gain)));
  return sides.map((gains) => {
    const mix = new Float32Array(channelData[0].length);
    channelData.forEach((samples, channel) => {
      const gain = gains[channel] / loudest;
      for (let i = 0; i < mix.length; ++i) mix[i] += gain * samples[i];
    });
    return mix;
  });
}
