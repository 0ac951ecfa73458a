// The remote's keys, laid out as in the window: the pad, with the others around it.

import { button, icon, list, make, named } from "./dom.js";

const ARROWS = ["up", "down", "left", "right"];
const MIDDLE = ["enter", "select"];
/** These lie lowest, where a thumb walks a menu. */
const MENU = ["menu", "exit"];
/** Until a held arrow repeats, and then between repeats. */
const REPEAT_MS = [450, 200];

/** @param {string} key */
export function keyLabel(key) {
  return key.charAt(0).toUpperCase() + key.slice(1).replaceAll("-", " ");
}

/**
 * An arrow acts as it goes down, and repeats while it is held.
 * @param {string} key
 * @param {(key: string) => Promise<boolean>} press
 */
function arrow(key, press) {
  const node = make("button", `arrow ${key}`, icon(`chevron-${key}`));
  /** @type {Event | null} What began the hold that goes on now. */
  let hold = null;
  /** A keyboard or a screen reader may click with no pointer before it, and only that click is a press. */
  let isClickSpent = false;
  node.addEventListener("pointerdown", async (event) => {
    if (node.disabled || event.button !== 0) return;
    hold = event;
    isClickSpent = true;
    for (let count = 0; hold === event && node.isConnected && !node.disabled; count++) {
      const pause = new Promise((resolve) => setTimeout(resolve, REPEAT_MS[Math.min(count, 1)]));
      // A repeat waits for the press before it, so that letting go leaves no backlog.
      if (!(await press(key))) return;
      await pause;
    }
  });
  for (const type of ["pointerup", "pointercancel", "pointerleave"]) node.addEventListener(type, () => (hold = null));
  node.addEventListener("contextmenu", (event) => event.preventDefault());
  node.addEventListener("keydown", () => (isClickSpent = false));
  node.addEventListener("click", () => {
    if (!isClickSpent) press(key);
    isClickSpent = false;
  });
  return node;
}

/**
 * @param {(key: string) => Promise<boolean>} press
 * @returns {Part<{keys: string[], isEnabled: boolean}>}
 */
export function keypad(press) {
  /**
   * @param {string} classes
   * @param {(key: string) => boolean} holds
   * @returns {Part<{keys: string[], isEnabled: boolean}>}
   */
  function group(classes, holds) {
    const node = make("div", classes);
    /** @type {(keys: {key: string, isEnabled: boolean}[]) => void} */
    const showKeys = list(
      node,
      ({ key }) => key,
      ({ key }) => {
        const shape = MIDDLE.includes(key) ? "middle" : "pill";
        const own = ARROWS.includes(key) ? arrow(key, press) : button(shape, () => press(key), keyLabel(key));
        return { node: named(`${keyLabel(key)} key`, own), update: ({ isEnabled }) => (own.disabled = !isEnabled) };
      },
    );
    return { node, update: ({ keys, isEnabled }) => showKeys(keys.filter(holds).map((key) => ({ key, isEnabled }))) };
  }

  const onPad = [...ARROWS, ...MIDDLE];
  const groups = [
    group("others", (key) => !onPad.includes(key) && !MENU.includes(key)),
    group("pad", (key) => onPad.includes(key)),
    group("menu", (key) => MENU.includes(key)),
  ];
  const node = named("The remote", make("section", "card keypad", ...groups.map((it) => it.node)));
  return {
    node,
    update(state) {
      node.hidden = state.keys.length === 0;
      for (const it of groups) it.update(state);
    },
  };
}
