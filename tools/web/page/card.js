// One file on the page. Names and tags come from strangers, so they are only ever set as text.
import { find, textElement } from "./dom.js";
import { startWorker } from "./start-worker.js";
import { Transport } from "./transport.js";
import { failureText, formatName, formatText, resultName, sizeText } from "./words.js";

/** @import { Info } from "../mochi.js" */
/** @import { Failure, Report, Result, Settings } from "./messages.js" */

const FRONT_COVER = 3;
/** Not SVG, which can hold scripts; nor a link, which would be fetched. */
const SAFE_IMAGE = /^image\/(png|jpe?g|gif|webp|avif|bmp)$/i;
const MOST_TAGS_SHOWN = 1000;

export class Card {
  #file;
  /** The one of the file and its result that is not compressed, which is quick to seek in. */
  #playable;
  #sampleRate = 0;
  /** @type {Transport | undefined} */
  #transport;
  /** @type {string[]} */
  #urls = [];
  #stopWork = () => {};

  /**
   * @param {File} file
   * @param {() => void} onRemoved
   */
  constructor(file, onRemoved) {
    const template = find(document, "#card", HTMLTemplateElement);
    this.element = find(document.importNode(template.content, true), ".card", HTMLElement);
    this.#file = file;
    this.#playable = /** @type {Blob} */ (file);
    this.element.setAttribute("aria-label", file.name);
    this.#part(".name").textContent = file.name;
    this.#part(".remove").setAttribute("aria-label", `Remove ${file.name}`);
    this.#part(".remove").addEventListener("click", () => {
      this.#stopWork();
      this.#transport?.close();
      for (const url of this.#urls) URL.revokeObjectURL(url);
      this.element.remove();
      onRemoved();
    });
  }

  /**
   * Settles when the work is done, has failed, or is no longer wanted.
   * @param {Settings} settings
   * @returns {Promise<void>}
   */
  async convert(settings) {
    if (!this.element.isConnected) return;
    return new Promise((resolve) => {
      const worker = startWorker("convert", (/** @type {Report} */ report) => {
        if (report.type === "waveform" || report.type === "failure") this.#stopWork();
        this.#show(report);
      });
      this.#stopWork = () => {
        worker.stop();
        this.#part("progress").hidden = true;
        resolve();
      };
      worker.send({ file: this.#file, settings });
    });
  }

  /** @param {Report} report */
  #show(report) {
    switch (report.type) {
      case "info":
        return this.#showInfo(report.info);
      case "progress":
        return this.#showProgress(report.activity, report.fraction);
      case "warning":
        return this.#part(".notes").append(textElement("li", report.text, "warning"));
      case "result":
        return this.#showResult(report);
      case "waveform":
        return this.#showPlayer(report.peaks, report.frames);
      case "failure":
        return this.#showFailure(report);
    }
  }

  /** @param {Info} info */
  #showInfo(info) {
    this.#sampleRate = info.sampleRate;
    this.#part(".format").textContent = formatText(info);

    const tags = info.tags.slice(0, MOST_TAGS_SHOWN).map((tag) => tag.split(/=(.*)/s, 2));
    this.#part(".credits").textContent = ["TITLE", "ARTIST", "ALBUM"]
      .flatMap((wanted) => tags.filter(([key]) => key.toUpperCase() === wanted))
      .map(([, value]) => value)
      .join(" · ");
    this.#part(".tags").hidden = tags.length === 0;
    this.#part("summary").textContent =
      tags.length < info.tags.length ? `Tags (${tags.length} of ${info.tags.length})` : "Tags";
    for (const [key, value = ""] of tags) {
      this.#part("dl").append(textElement("dt", key), textElement("dd", value));
    }

    const images = info.pictures.filter(({ mediaType }) => SAFE_IMAGE.test(mediaType));
    const cover = images.find(({ type }) => type === FRONT_COVER) ?? images[0];
    if (cover) {
      const src = this.#urlOf(new Blob([cover.data], { type: cover.mediaType }));
      Object.assign(this.#part(".cover"), { src, alt: "Cover" });
    }
  }

  /**
   * @param {string} activity
   * @param {number} fraction
   */
  #showProgress(activity, fraction) {
    Object.assign(this.#part("progress"), { hidden: false, value: fraction });
    this.#part("progress").setAttribute("aria-label", activity);
    const status = this.#part(".status");
    // A screen reader says the status each time that it is set.
    if (this.#part(".save").hidden && status.textContent !== activity) status.textContent = activity;
  }

  /** @param {Result} result */
  #showResult({ blob, format, isRestored }) {
    if (isRestored) this.#playable = blob;
    const [from, to] = [this.#file.size, blob.size];
    const ratio = isRestored ? from / to : to / from;
    Object.assign(this.#part(".ratio"), {
      hidden: false,
      textContent: `${(100 * ratio).toFixed(1)}%`,
      title: "The compressed size, as a share of the uncompressed",
    });
    this.#part(".status").textContent =
      `${isRestored ? "Restored" : "Compressed"} from ${sizeText(from)} to ${sizeText(to)}`;
    Object.assign(this.#part(".save"), {
      hidden: false,
      textContent: `Save ${formatName(format)}`,
      href: this.#urlOf(blob),
      download: resultName(this.#file.name, format),
    });
  }

  /**
   * @param {Float32Array} peaks
   * @param {number} frames
   */
  #showPlayer(peaks, frames) {
    if (frames === 0) return;
    const track = { file: this.#playable, sampleRate: this.#sampleRate, frames };
    this.#transport = new Transport(this.#part(".player"), track, peaks, (failure) => {
      this.#showFailure(failure);
    });
  }

  /** @param {Failure} failure */
  #showFailure(failure) {
    const text = failureText(failure, this.#sampleRate);
    if (this.#part(".save").hidden) {
      Object.assign(this.#part(".status"), { textContent: text, className: "status error" });
    } else {
      this.#part(".notes").append(textElement("li", text, "error"));
    }
  }

  /** @param {Blob} blob */
  #urlOf(blob) {
    const url = URL.createObjectURL(blob);
    this.#urls.push(url);
    return url;
  }

  /** @param {string} selector */
  #part(selector) {
    return find(this.element, selector, HTMLElement);
  }
}
