// Numbers and errors, as the page says them.

/** @import { Info } from "../mochi.js" */
/** @import { Card } from "./card.js" */
/** @import { Failure } from "./messages.js" */

/** @param {number} bytes */
export function sizeText(bytes) {
  if (bytes < 1000) return `${bytes} bytes`;
  const rounded = Number(bytes.toPrecision(3));
  const power = Math.min(Math.floor(Math.log10(rounded) / 3), 4);
  return `${rounded / 1000 ** power} ${"kMGT"[power - 1]}B`;
}

/** @param {number} seconds */
export function timeText(seconds) {
  const whole = Math.floor(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const padded = (/** @type {number} */ count) => String(count).padStart(2, "0");
  return `${hours > 0 ? `${hours}:${padded(minutes)}` : minutes}:${padded(whole % 60)}`;
}

/** @param {Info["format"]} format */
export function formatName(format) {
  return format === "mochi" ? ".mochi" : format.toUpperCase();
}

/** @param {Info} info */
export function formatText({ format, sampleRate, bits, sampleType, channels }) {
  return [
    formatName(format),
    `${sampleRate / 1000} kHz`,
    sampleType === "integer" ? `${bits}-bit` : `${bits}-bit ${sampleType}`,
    ["mono", "stereo"][channels - 1] ?? `${channels} channels`,
  ].join(" · ");
}

/**
 * The size of a result, as a labelled figure and as a sentence.
 * @param {{from: number, to: number}} sizes
 * @param {boolean} isRestored
 */
export function outcomeText({ from, to }, isRestored) {
  const change = `from ${sizeText(from)} to ${sizeText(to)}`;
  const compressed =
    to > from ? `It grew ${change}, so the original is the smaller one` : `Compressed ${change}`;
  return {
    figure: `${((100 * to) / from).toFixed(1)}%`,
    label: isRestored ? "of the compressed size" : "of the original size",
    sentence: isRestored ? `Restored ${change}` : compressed,
  };
}

/** @param {Pick<Card, "state" | "sizes">[]} cards */
export function summaryText(cards) {
  const done = cards.flatMap(({ sizes }) => sizes ?? []);
  const from = sizeText(done.reduce((sum, sizes) => sum + sizes.from, 0));
  const to = sizeText(done.reduce((sum, sizes) => sum + sizes.to, 0));
  let text = `${done.length} of ${cards.length} files done`;
  if (done.length > 0) text += `, from ${from} to ${to}`;
  for (const wanted of ["failed", "cancelled", "unsaved"]) {
    const { length } = cards.filter(({ state }) => state === wanted);
    if (length > 0) text += ` · ${length} ${wanted}`;
  }
  return text;
}

/** @param {string} text As the library words it: in lower case, and without a full stop. */
export function sentence(text) {
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;
}

/**
 * One reason, and what to do next.
 * @param {Failure} failure
 * @param {number} [sampleRate] Known once the file has been recognised as audio.
 */
export function failureText({ kind, message, position: { byte, frame } = {} }, sampleRate) {
  switch (kind) {
    case "folder":
      return "This is a folder. Open it, and add the files that are in it.";
    case "io":
      return "The file cannot be read. If it was moved or changed, add it again from where it is now.";
    case "unloaded":
      return "Part of this page did not load. Check that its server is running, and try again.";
    case "unplayable":
      return "This browser cannot play this audio. Save it, and open it in a player.";
    case "needs-mochi":
      return `${sentence(message)} Choose .mochi, and add it again.`;
    case "unsupported":
      return `${sentence(message)} Try the mochi program, which can do more than this page.`;
    case "damaged": {
      if (!sampleRate && !byte) {
        return `${sentence(message)} Add a WAV, AIFF, CAF, AU, FLAC or .mochi file.`;
      }
      const places = [];
      if (frame !== undefined && sampleRate) places.push(timeText(frame / sampleRate));
      if (byte !== undefined) places.push(`byte ${byte.toLocaleString("en")}`);
      const where = places.length > 0 ? ` at ${places.join(", ")}` : "";
      return `Damaged${where}: ${message}. Use another copy, or try “mochi repair” in the program.`;
    }
    default:
      return sentence(message);
  }
}
