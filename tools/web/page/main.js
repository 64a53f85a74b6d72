// Takes the files that are chosen or dropped, and works through them in order.
import { Card } from "./card.js";
import { find } from "./dom.js";

/** @import { Settings } from "./messages.js" */

const choose = find(document, "#choose", HTMLButtonElement);
const picker = find(document, "#files", HTMLInputElement);
let queue = Promise.resolve();

/** @param {FileList | null | undefined} files */
function add(files) {
  const form = new FormData(find(document, "#settings", HTMLFormElement));
  /** @type {Settings} */
  const settings = {
    format: form.get("format") === "mochi" ? "mochi" : "flac",
    level: Number(form.get("level")),
  };
  const cards = Array.from(files ?? [], (file) => new Card(file, () => choose.focus()));
  find(document, "#cards", HTMLElement).prepend(...cards.map((card) => card.element));
  for (const card of cards) queue = queue.then(() => card.convert(settings));
}

choose.addEventListener("click", () => picker.click());
picker.addEventListener("change", () => {
  add(picker.files);
  picker.value = ""; // The same file may be chosen again, with other settings.
});

addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
});
addEventListener("dragleave", () => document.body.classList.remove("dragging"));
addEventListener("drop", (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  add(event.dataTransfer?.files);
});

find(document, "#unstarted", HTMLElement).remove();
