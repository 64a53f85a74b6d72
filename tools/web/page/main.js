// Takes the files that are chosen or dropped, with the settings of that moment.
import { CardList } from "./card-list.js";
import { find } from "./dom.js";
import { localCopy } from "./local-copies.js";

/** @import { Settings } from "./messages.js" */

const choose = find(document, "#choose", HTMLButtonElement);
const picker = find(document, "#files", HTMLInputElement);
const form = find(document, "#settings", HTMLFormElement);
const levels = find(form, "select", HTMLSelectElement);
const cards = new CardList(choose);

/** @returns {Settings} */
function settings() {
  const format = new FormData(form).get("format") === "mochi" ? "mochi" : "flac";
  return { format, level: Number(levels.value) };
}

/** A level that the chosen format lacks cannot be chosen, and gives way to the one below it. */
function offerLevels() {
  const { format } = settings();
  for (const option of levels.options) option.disabled = (option.dataset.only ?? format) !== format;
  while (levels.options[levels.selectedIndex].disabled) --levels.selectedIndex;
}

form.addEventListener("change", offerLevels);
offerLevels();

choose.addEventListener("click", () => picker.click());
picker.addEventListener("change", () => {
  cards.add(
    Array.from(picker.files ?? [], (file) => ({ file, isFolder: false })),
    settings(),
  );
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
  const dropped = Array.from(event.dataTransfer?.items ?? []).flatMap((item) => {
    const file = item.getAsFile();
    return file ? [{ file, isFolder: item.webkitGetAsEntry()?.isDirectory ?? false }] : [];
  });
  cards.add(dropped, settings());
});

// A browser asks for the tab's icon again after a download, when the server may be gone.
const tabIcon = find(document, "link[rel=icon]", HTMLLinkElement);
localCopy(new URL(tabIcon.href)).then((copy) => (tabIcon.href = copy), () => {});

find(document, "#unstarted", HTMLElement).remove();
