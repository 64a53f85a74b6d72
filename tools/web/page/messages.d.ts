// What the page and its workers tell each other.
import type { ErrorKind, Info, Position } from "../mochi.js";

export interface Settings {
  format: "flac" | "mochi";
  level: number;
}

/** An error loses its class and its fields on the way between threads. */
export interface Failure {
  type: "failure";
  message: string;
  /** The module's kinds, and the page's own. */
  kind?: ErrorKind | "folder" | "needs-mochi" | "unloaded" | "unplayable";
  position?: Position;
}

/** For workers/convert.js. */
export interface Job {
  file: File;
  settings: Settings;
}

/** What the file is, and what will be made of it. */
export interface Plan {
  type: "plan";
  info: Info;
  format: Info["format"];
  isRestored: boolean;
  /** Of the result. */
  name: string;
}

/** A job ends with its waveform or a failure. */
export type Report =
  | Plan
  | { type: "progress"; fraction: number }
  | { type: "warning"; text: string }
  | { type: "result"; blob: Blob }
  | { type: "waveform"; peaks: Float32Array; frames: number }
  | Failure;

/** For workers/playback.js. The first request says where to start. */
export interface BlockRequest {
  start?: { file: Blob; frame: number };
  frames: number;
}

export type Block = { type: "block"; channelData: Float32Array<ArrayBuffer>[] } | Failure;
