// All the files on the page: the order of their work, their summary, and what concerns them all.
import { Card } from "./card.js";
import { find } from "./dom.js";
import { summaryText } from "./words.js";

/** @import { Settings } from "./messages.js" */

/** Chromium silently drops downloads beyond ten a second. */
const MILLISECONDS_PER_SAVE = 150;

export class CardList {
  #element = find(document, "#cards", HTMLElement);
  #summary = find(document, "#summary", HTMLElement);
  #saveAll = find(document, "#save-all", HTMLButtonElement);
  #focusWhenEmpty;
  /** @type {Card[]} From the top of the page down. */
  #cards = [];
  #queue = Promise.resolve();
  #isSaving = false;
  #hasJustRemoved = false;

  /** @param {HTMLElement} focusWhenEmpty */
  constructor(focusWhenEmpty) {
    this.#focusWhenEmpty = focusWhenEmpty;
    this.#saveAll.addEventListener("click", () => void this.#saveEach());
    addEventListener("beforeunload", (event) => {
      if (this.#cards.some(({ state }) => state === "working" || state === "unsaved")) {
        event.preventDefault();
      }
    });
    // The second half of a double click lands on whatever has taken the removed card's place.
    addEventListener(
      "click",
      (event) => {
        this.#hasJustRemoved &&= event.detail > 1;
        if (!this.#hasJustRemoved) return;
        event.preventDefault();
        event.stopPropagation();
      },
      { capture: true },
    );
  }

  /**
   * Puts new cards at the top, and converts their files one after another.
   * @param {{file: File, isFolder: boolean}[]} items
   * @param {Settings} settings
   */
  add(items, settings) {
    const added = items.map(({ file, isFolder }) => {
      const card = new Card(file, {
        onChange: () => this.#summarise(),
        onRemove: () => this.#remove(card),
      });
      if (isFolder) card.fail({ type: "failure", kind: "folder", message: "" });
      return card;
    });
    this.#cards.unshift(...added);
    this.#element.prepend(...added.map((card) => card.element));
    for (const card of added) this.#queue = this.#queue.then(() => card.convert(settings));
    this.#summarise();
    added[0]?.element.scrollIntoView({ block: "nearest" });
  }

  /** @param {Card} card */
  #remove(card) {
    const index = this.#cards.indexOf(card);
    this.#cards.splice(index, 1);
    card.close();
    this.#summarise();
    this.#hasJustRemoved = true;
    // The card itself and not its button, which a key that is held down would press too.
    const neighbour = this.#cards[index] ?? this.#cards[index - 1];
    (neighbour?.element ?? this.#focusWhenEmpty).focus({ preventScroll: true });
  }

  #summarise() {
    const cards = this.#cards;
    this.#summary.hidden = cards.length < 2;
    find(this.#summary, "p", HTMLElement).textContent = summaryText(cards);
    this.#saveAll.disabled = !cards.some(({ sizes }) => sizes);
  }

  /** Saves the results that have not been saved, or all of them again if there are none such. */
  async #saveEach() {
    if (this.#isSaving) return;
    this.#isSaving = true;
    const unsaved = this.#cards.filter(({ state }) => state === "unsaved");
    for (const card of unsaved.length > 0 ? unsaved : this.#cards.filter(({ sizes }) => sizes)) {
      if (this.#cards.includes(card)) card.save();
      await new Promise((resolve) => setTimeout(resolve, MILLISECONDS_PER_SAVE));
    }
    this.#isSaving = false;
  }
}
