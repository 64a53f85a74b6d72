// Plays a file from one place on. A worker decodes a few seconds ahead, so length does not matter.
import { startWorker } from "./start-worker.js";

/** @import { Block, BlockRequest, Failure } from "./messages.js" */

/** @typedef {{file: Blob, sampleRate: number, frames: number}} Track */

const BLOCK_SECONDS = 1;
const BLOCKS_AHEAD = 3;
/** Time for a block to reach the audio thread. */
const LEAD_SECONDS = 0.05;
/** What every browser's Web Audio takes. */
const [LOWEST_RATE, HIGHEST_RATE] = [8000, 96000];

export class Playback {
  #track;
  #onEnd;
  #context;
  #worker;
  #firstFrame;
  /** The frame of the track after all that is scheduled, and when that will have been played. */
  #nextFrame;
  #nextTime = 0;

  /**
   * @param {Track} track
   * @param {number} seconds
   * @param {(failure?: Failure) => void} onEnd Not called after `stop`.
   */
  constructor(track, seconds, onEnd) {
    this.#track = track;
    this.#onEnd = onEnd;
    const frame = Math.min(Math.round(seconds * track.sampleRate), track.frames - 1);
    this.#firstFrame = this.#nextFrame = frame;
    // At the track's own rate, blocks join without a click.
    let sampleRate = track.sampleRate;
    while (sampleRate > HIGHEST_RATE) sampleRate /= 2;
    this.#context = new AudioContext({ sampleRate: Math.max(sampleRate, LOWEST_RATE) });
    this.#worker = startWorker("playback", (/** @type {Block} */ block) => {
      if (block.type === "failure") return this.#onEnd(block);
      try {
        this.#schedule(block.channelData);
      } catch {
        this.#onEnd({ type: "failure", kind: "unplayable", message: "" });
      }
    });
    this.#request({ file: track.file, frame });
    for (let blocks = 1; blocks < BLOCKS_AHEAD; ++blocks) this.#request();
  }

  /** The place in the track that is heard now. */
  get seconds() {
    const { sampleRate } = this.#track;
    const unplayed = Math.max(0, this.#nextTime - this.#context.currentTime);
    return Math.max(this.#firstFrame / sampleRate, this.#nextFrame / sampleRate - unplayed);
  }

  stop() {
    this.#onEnd = () => {};
    this.#worker.stop();
    void this.#context.close();
  }

  /** @param {BlockRequest["start"]} [start] */
  #request(start) {
    this.#worker.send({ start, frames: BLOCK_SECONDS * this.#track.sampleRate });
  }

  /** @param {Float32Array<ArrayBuffer>[]} channelData */
  #schedule(channelData) {
    const { length } = channelData[0];
    if (length === 0) return;
    const context = this.#context;
    const buffer = context.createBuffer(channelData.length, length, this.#track.sampleRate);
    channelData.forEach((samples, channel) => buffer.copyToChannel(samples, channel));
    const node = new AudioBufferSourceNode(context, { buffer });
    node.connect(context.destination);

    if (this.#nextTime <= context.currentTime) {
      const soon = context.currentTime + LEAD_SECONDS;
      this.#nextTime = Math.ceil(soon * context.sampleRate) / context.sampleRate;
    }
    node.start(this.#nextTime);
    this.#nextTime += buffer.duration;
    this.#nextFrame += length;
    const isLast = this.#nextFrame >= this.#track.frames;
    node.onended = () => {
      if (!isLast) return this.#request();
      this.#nextTime = 0;
      this.#onEnd();
    };
  }
}
