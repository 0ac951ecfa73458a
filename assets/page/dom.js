// Making and updating elements. Whatever comes from the server goes in as text, never as markup.
// An update changes elements in place, so that it never takes one from under a finger.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} classes
 * @param {(Node | string)[]} children
 */
export function make(tag, classes = "", ...children) {
  const node = document.createElement(tag);
  if (classes) node.className = classes;
  node.append(...children);
  return node;
}

/**
 * @param {string} classes
 * @param {() => unknown} action
 * @param {(Node | string)[]} children
 */
export function button(classes, action, ...children) {
  const node = make("button", classes, ...children);
  node.type = "button";
  node.addEventListener("click", () => action());
  return node;
}

/**
 * @template {Element} E
 * @param {string} name What a screen reader calls it.
 * @param {E} node
 */
export function named(name, node) {
  node.setAttribute("aria-label", name);
  return node;
}

/**
 * @param {string} title
 * @param {Node[]} children
 */
export function section(title, ...children) {
  return named(title, make("section", "", make("h2", "", title), ...children));
}

const SVG = "http://www.w3.org/2000/svg";

/** @param {string} name A symbol in index.html. */
export function icon(name) {
  const node = document.createElementNS(SVG, "svg");
  node.setAttribute("aria-hidden", "true");
  node.append(document.createElementNS(SVG, "use"));
  setIcon(node, name);
  return node;
}

/**
 * @param {SVGElement} node
 * @param {string} name
 */
export function setIcon(node, name) {
  if (node.dataset.icon === name) return;
  node.dataset.icon = name;
  node.firstElementChild?.setAttribute("href", `#${name}`);
}

/**
 * Text that is the same is left alone, or a screen reader would say it again.
 * @param {Node} node
 * @param {string} text
 */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/**
 * @param {HTMLElement} node
 * @param {boolean} isLit
 */
export function setLit(node, isLit) {
  node.setAttribute("aria-pressed", String(isLit));
}

/**
 * Keeps one child of `parent` for each item.
 * @template T
 * @param {HTMLElement} parent
 * @param {(item: T) => string} keyOf
 * @param {(item: T) => Part<T>} create
 * @returns {(items: T[]) => void}
 */
export function list(parent, keyOf, create) {
  /** @type {Map<string, Part<T>>} */
  let parts = new Map();
  return (items) => {
    const old = parts;
    parts = new Map();
    for (const item of items) {
      const key = keyOf(item);
      const part = parts.get(key) ?? old.get(key) ?? create(item);
      part.update(item);
      parts.set(key, part);
    }
    for (const [key, part] of old) {
      if (!parts.has(key)) part.node.remove();
    }
    [...parts.values()].forEach(({ node }, at) => {
      if (parent.children[at] !== node) parent.insertBefore(node, parent.children[at] ?? null);
    });
  };
}
