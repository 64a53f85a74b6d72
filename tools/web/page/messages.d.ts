// What the page and its workers tell each other.
import type { Info, Position } from "../mochi.js";

export interface Settings {
  format: "flac" | "mochi";
  level: number;
}

/** An error loses its class and its fields on the way between threads. */
export interface Failure {
  type: "failure";
  message: string;
  kind?: string;
  position?: Position;
}

/** For workers/convert.js. */
export interface Job {
  file: File;
  settings: Settings;
}

export interface Result {
  type: "result";
  blob: Blob;
  format: Info["format"];
  isRestored: boolean;
}

/** A job ends with its waveform or a failure. */
export type Report =
  | { type: "info"; info: Info }
  | { type: "progress"; activity: string; fraction: number }
  | { type: "warning"; text: string }
  | Result
  | { type: "waveform"; peaks: Float32Array; frames: number }
  | Failure;

/** For workers/playback.js. The first request says where to start. */
export interface BlockRequest {
  start?: { file: Blob; frame: number };
  frames: number;
}

export type Block = { type: "block"; channelData: Float32Array<ArrayBuffer>[] } | Failure;
