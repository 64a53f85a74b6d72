// Numbers and errors, as the page says them.

/** @import { Info } from "../mochi.js" */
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
 * @param {Failure} failure
 * @param {number} [sampleRate]
 */
export function failureText({ kind, message, position: { byte, frame } = {} }, sampleRate) {
  const what = kind === "damaged" ? "Damaged" : kind === "unsupported" ? "Not supported" : "Failed";
  const places = [];
  if (frame !== undefined && sampleRate) places.push(timeText(frame / sampleRate));
  if (byte !== undefined) places.push(`byte ${byte.toLocaleString("en")}`);
  const advice = message.startsWith("FLAC cannot hold") ? ". Choose .mochi, and add it again" : "";
  return `${what}${places.length > 0 ? ` at ${places.join(", ")}` : ""}: ${message}${advice}`;
}

/**
 * @param {string} name
 * @param {Info["format"]} format
 */
export function resultName(name, format) {
  return `${name.replace(/(?<=.)\.\w{1,5}$/, "")}.${format === "rf64" ? "wav" : format}`;
}
