// One file on the page. Names and tags come from strangers, so they are only ever set as text.
import { find, textElement } from "./dom.js";
import { localCopy } from "./local-copies.js";
import { startWorker } from "./start-worker.js";
import { Transport } from "./transport.js";
import { failureText, formatName, formatText, outcomeText, sentence } from "./words.js";

/** @import { Info } from "../mochi.js" */
/** @import { Failure, Plan, Report, Settings } from "./messages.js" */

const FRONT_COVER = 3;
/** Not SVG, which can hold scripts; nor a link, which would be fetched. */
const SAFE_IMAGE = /^image\/(png|jpe?g|gif|webp|avif|bmp)$/i;
const MOST_TAGS_SHOWN = 1000;
const ICON = localCopy(new URL("icon.svg", import.meta.url)).catch(() => "");

export class Card {
  /** @type {"working" | "unsaved" | "saved" | "failed" | "cancelled"} Waiting counts as working. */
  state = "working";
  /** @type {{from: number, to: number} | undefined} In bytes, once there is a result. */
  sizes;
  #file;
  #onChange;
  /** @type {Plan | undefined} */
  #plan;
  /** The one of the file and its result that is not compressed, which is quick to seek in. */
  #playable;
  /** @type {Transport | undefined} */
  #transport;
  /** @type {string[]} */
  #urls = [];
  #stopWork = () => {};

  /**
   * @param {File} file
   * @param {{onChange: () => void, onRemove: () => void}} listeners For a new state, and for the ×.
   */
  constructor(file, { onChange, onRemove }) {
    const template = find(document, "#card", HTMLTemplateElement);
    this.element = find(document.importNode(template.content, true), ".card", HTMLElement);
    this.#file = file;
    this.#onChange = onChange;
    this.#playable = /** @type {Blob} */ (file);
    this.element.setAttribute("aria-label", file.name);
    this.#part(".name").textContent = file.name;
    const icon = this.#part(".cover");
    void ICON.then((src) => icon.setAttribute("src", src));
    this.#part(".remove").setAttribute("aria-label", `Remove ${file.name}`);
    this.#part(".remove").addEventListener("click", onRemove);
    this.#part(".cancel").addEventListener("click", () => {
      this.#stopWork();
      this.#endWork("cancelled", "Cancelled");
    });
    this.#part(".save").addEventListener("click", () => {
      this.state = "saved";
      onChange();
    });
    this.#part(".play").addEventListener(
      "click",
      () => (this.#part(".late-failure").hidden = true),
    );
  }

  /**
   * Settles when the work is done, has failed, or is no longer wanted.
   * @param {Settings} settings
   * @returns {Promise<void>}
   */
  async convert(settings) {
    if (this.state !== "working" || !this.element.isConnected) return;
    return new Promise((resolve) => {
      const worker = startWorker("convert", (/** @type {Report} */ report) => {
        if (report.type === "waveform" || report.type === "failure") this.#stopWork();
        this.#show(report, settings);
      });
      this.#stopWork = () => {
        worker.stop();
        this.#part("progress").hidden = true;
        resolve();
      };
      worker.send({ file: this.#file, settings });
    });
  }

  save() {
    this.#part(".save").click();
  }

  /**
   * A failure after the result is made, as in playing, leaves that to be saved.
   * @param {Failure} failure
   */
  fail(failure) {
    const text = failureText(failure, this.#plan?.info.sampleRate);
    if (this.state === "working") {
      this.#part(".status").classList.add("error");
      this.#endWork("failed", text);
    } else {
      Object.assign(this.#part(".late-failure"), { hidden: false, textContent: text });
    }
  }

  close() {
    this.#stopWork();
    this.#transport?.close();
    for (const url of this.#urls.splice(0)) URL.revokeObjectURL(url);
    this.element.remove();
  }

  /**
   * @param {Report} report
   * @param {Settings} settings
   */
  #show(report, settings) {
    switch (report.type) {
      case "plan":
        return this.#showPlan(report, settings);
      case "progress":
        return this.#part("progress").setAttribute("value", String(report.fraction));
      case "warning":
        return this.#part(".notes").append(textElement("li", sentence(report.text), "warning"));
      case "result":
        return this.#showResult(report.blob);
      case "waveform":
        return this.#showPlayer(report.peaks, report.frames);
      case "failure":
        return this.fail(report);
    }
  }

  /**
   * @param {Plan} plan
   * @param {Settings} settings
   */
  #showPlan(plan, { level }) {
    this.#plan = plan;
    const name = formatName(plan.format);
    const activity = plan.isRestored
      ? `Restoring to ${name}`
      : `Compressing to ${name} at level ${level}`;
    this.#part(".status").textContent = activity;
    this.#startProgress(activity);
    this.#part(".format").textContent = formatText(plan.info);
    this.#showTags(plan.info);
    this.#showCover(plan.info);
  }

  /** @param {Info} info */
  #showTags(info) {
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
  }

  /**
   * The icon stays until the browser has shown that it can read the picture.
   * @param {Info} info
   */
  #showCover(info) {
    const images = info.pictures.filter(({ mediaType }) => SAFE_IMAGE.test(mediaType));
    const cover = images.find(({ type }) => type === FRONT_COVER) ?? images[0];
    if (!cover) return;
    const src = this.#urlOf(new Blob([cover.data], { type: cover.mediaType }));
    const image = Object.assign(new Image(), { src, alt: "Cover", className: "cover" });
    image.decode().then(
      () => this.#part(".cover").replaceWith(image),
      () => {},
    );
  }

  /** @param {string} activity */
  #startProgress(activity) {
    Object.assign(this.#part("progress"), { hidden: false, value: 0 });
    this.#part("progress").setAttribute("aria-label", activity);
  }

  /** @param {Blob} blob */
  #showResult(blob) {
    const { format, isRestored, name } = /** @type {Plan} */ (this.#plan);
    if (isRestored) this.#playable = blob;
    this.sizes = { from: this.#file.size, to: blob.size };
    const outcome = outcomeText(this.sizes, isRestored);
    this.#part(".figure").hidden = false;
    this.#part(".ratio").textContent = outcome.figure;
    this.#part(".figure .hint").textContent = outcome.label;
    Object.assign(this.#part(".save"), {
      hidden: false,
      textContent: `Save ${formatName(format)}`,
      href: this.#urlOf(blob),
      download: name,
    });
    this.#endWork("unsaved", outcome.sentence);
    this.#startProgress("Drawing the waveform");
  }

  /**
   * @param {Card["state"]} state
   * @param {string} status
   */
  #endWork(state, status) {
    const cancel = this.#part(".cancel");
    if (document.activeElement === cancel) this.element.focus({ preventScroll: true });
    cancel.hidden = true;
    this.#part(".status").textContent = status;
    this.state = state;
    this.#onChange();
  }

  /**
   * @param {Float32Array} peaks
   * @param {number} frames
   */
  #showPlayer(peaks, frames) {
    if (frames === 0) return;
    const { sampleRate } = /** @type {Plan} */ (this.#plan).info;
    const track = { file: this.#playable, sampleRate, frames };
    this.#transport = new Transport(this.#part(".player"), track, peaks, (failure) =>
      this.fail(failure),
    );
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
