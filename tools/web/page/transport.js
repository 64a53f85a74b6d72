// A card's play button, waveform and clock.
import { find } from "./dom.js";
import { Playback } from "./playback.js";
import { drawWaveform } from "./waveform.js";
import { timeText } from "./words.js";

/** @import { Failure } from "./messages.js" */
/** @import { Track } from "./playback.js" */

const SECONDS_PER_KEY = 5;
/** A pointer that has moved further than this sideways is dragging. */
const DRAG_PIXELS = 6;
/** @type {Record<string, number | undefined>} */
const KEY_DIRECTIONS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };

/** @type {Transport | undefined} Only one plays at a time. */
let sounding;

export class Transport {
  #element;
  #track;
  #peaks;
  #onFailure;
  #slider;
  #duration;
  #seconds = 0;
  #isDragged = false;
  /** @type {Playback | undefined} */
  #playback;
  #resizes = new ResizeObserver(() => this.#draw());
  #darkMode = matchMedia("(prefers-color-scheme: dark)");

  /**
   * @param {HTMLElement} element
   * @param {Track} track
   * @param {Float32Array} peaks
   * @param {(failure: Failure) => void} onFailure
   */
  constructor(element, track, peaks, onFailure) {
    this.#element = element;
    this.#track = track;
    this.#peaks = peaks;
    this.#onFailure = onFailure;
    this.#duration = track.frames / track.sampleRate;
    this.#slider = find(element, ".seek", HTMLInputElement);
    this.#slider.max = String(this.#duration);

    find(element, ".play", HTMLElement).addEventListener("click", () => this.#toggle());
    this.#followPointer();
    this.#slider.addEventListener("keydown", (event) => {
      const direction = KEY_DIRECTIONS[event.key];
      const step = Math.min(SECONDS_PER_KEY, this.#duration / 10);
      if (direction) this.#seek(this.#seconds + direction * step);
      if (event.key === " ") this.#toggle();
      if (direction || event.key === " ") event.preventDefault();
    });
    element.hidden = false;
    this.#resizes.observe(element);
    this.#darkMode.onchange = () => this.#draw();
    this.#draw();
  }

  close() {
    this.#pause();
    this.#resizes.disconnect();
    this.#darkMode.onchange = null;
  }

  /**
   * A slider jumps as soon as a finger lands on it, though the finger may only mean to scroll. So
   * the slider's own value counts only when it comes from a key or a screen reader.
   */
  #followPointer() {
    const slider = this.#slider;
    /** @type {{x: number, seconds: number} | undefined} Where the pointer and the audio were. */
    let press;
    let isTouched = false; // A finger stays on after the browser has taken it over for scrolling.
    const secondsAt = (/** @type {PointerEvent} */ { clientX }) => {
      const { left, width } = slider.getBoundingClientRect();
      return this.#duration * Math.max(0, Math.min((clientX - left) / width, 1));
    };
    slider.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      press = { x: event.clientX, seconds: this.#seconds };
      slider.setPointerCapture(event.pointerId);
    });
    slider.addEventListener("pointermove", (event) => {
      this.#isDragged ||= press !== undefined && Math.abs(event.clientX - press.x) > DRAG_PIXELS;
      if (!this.#isDragged) return;
      this.#seconds = secondsAt(event);
      this.#draw();
    });
    slider.addEventListener("pointerup", (event) => {
      if (press) this.#seek(secondsAt(event));
      press = undefined;
    });
    slider.addEventListener("pointercancel", () => {
      if (press && this.#isDragged) this.#seconds = press.seconds;
      press = undefined;
      this.#isDragged = false;
      this.#draw();
    });
    for (const type of ["touchstart", "touchend", "touchcancel"]) {
      slider.addEventListener(type, () => (isTouched = type === "touchstart"), { passive: true });
    }
    slider.addEventListener("input", () => {
      if (press || isTouched) this.#draw();
      else this.#seek(slider.valueAsNumber);
    });
  }

  #toggle() {
    if (this.#playback) return this.#pause();
    if (this.#seconds >= this.#duration) this.#seconds = 0;
    this.#play();
  }

  /** @param {number} seconds */
  #seek(seconds) {
    const wasPlaying = this.#playback !== undefined;
    this.#pause();
    this.#isDragged = false;
    this.#seconds = Math.max(0, Math.min(seconds, this.#duration));
    if (wasPlaying) this.#play();
    this.#draw();
  }

  #play() {
    if (sounding) sounding.#pause();
    sounding = this;
    const playback = new Playback(this.#track, this.#seconds, (failure) => {
      this.#pause();
      if (failure) this.#onFailure(failure);
    });
    this.#playback = playback;
    const follow = () => {
      if (this.#playback !== playback) return;
      if (!this.#isDragged) this.#seconds = playback.seconds;
      this.#draw();
      requestAnimationFrame(follow);
    };
    follow();
  }

  #pause() {
    if (!this.#playback) return;
    if (!this.#isDragged) this.#seconds = this.#playback.seconds;
    this.#playback.stop();
    this.#playback = sounding = undefined;
    this.#draw();
  }

  #draw() {
    const [now, end] = [timeText(this.#seconds), timeText(this.#duration)];
    const element = this.#element;
    element.classList.toggle("playing", this.#playback !== undefined);
    find(element, ".play", HTMLElement).setAttribute("aria-label", this.#playback ? "Pause" : "Play");
    find(element, ".clock", HTMLElement).textContent = `${now} / ${end}`;
    this.#slider.valueAsNumber = this.#seconds;
    this.#slider.setAttribute("aria-valuetext", `${now} of ${end}`);
    const canvas = find(element, "canvas", HTMLCanvasElement);
    drawWaveform(canvas, this.#peaks, this.#seconds / this.#duration);
  }
}
