/**
 * An element that index.html is known to have.
 * @template {Element} T
 * @param {ParentNode} parent
 * @param {string} selector
 * @param {new () => T} type
 */
export function find(parent, selector, type) {
  const element = parent.querySelector(selector);
  if (element instanceof type) return element;
  throw new Error(`the page lacks ${selector}`);
}

/**
 * @param {string} name
 * @param {string} text Never read as markup.
 * @param {string} [className]
 */
export function textElement(name, text, className = "") {
  return Object.assign(document.createElement(name), { textContent: text, className, dir: "auto" });
}
