// A value from 0 to 100, between two buttons that nudge it.

import { button, icon, make, named, section, setText } from "./dom.js";

const NUDGE = 5;
/** Between two orders. What the finger passed meanwhile is never sent. */
const PAUSE_MS = 250;
/** How long what was asked for stays on show, while the wall gets there. */
const ECHO_MS = 3000;

/**
 * @param {string} label
 * @param {string} unit
 * @param {(value: number) => Promise<boolean>} send
 * @returns {Part<{value: number | null, isEnabled: boolean}>}
 */
export function slider(label, unit, send) {
  /** @type {number | null} */
  let reported = null;
  /** @type {number | null} The hand's value, which stands in for the reported one for a while. */
  let asked = null;
  /** @type {number | null} */
  let unsent = null;
  let isEnabled = false;
  let isHeld = false;
  let isSending = false;
  let echo = 0;

  const range = named(label, Object.assign(make("input"), { type: "range", min: "0", max: "100" }));
  const down = named(`${label} down`, button("key square", () => nudge(-NUDGE), icon("minus")));
  const up = named(`${label} up`, button("key square", () => nudge(NUDGE), icon("plus")));
  const reading = make("span", "reading");
  const node = section(label, make("div", "slider", down, range, up));
  node.firstElementChild?.append(reading);

  function show() {
    if (!isHeld && !isSending && asked === reported) asked = null;
    const value = asked ?? reported;
    const text = value === null ? "not known" : `${value}${unit}`;
    if (!isHeld) range.value = String(value ?? 50);
    range.style.setProperty("--filled", value === null ? "0" : range.value);
    range.setAttribute("aria-valuetext", text);
    range.disabled = !isEnabled;
    node.dataset.value = asked !== null ? "asked" : value === null ? "unknown" : "reported";
    setText(reading, text);
    // From an unknown value, "+" might lower it.
    down.disabled = up.disabled = !isEnabled || value === null;
  }

  function awaitEcho() {
    clearTimeout(echo);
    echo = window.setTimeout(() => {
      if (!isHeld && !isSending) asked = null;
      show();
    }, ECHO_MS);
  }

  /** @param {number} value */
  async function set(value) {
    asked = unsent = value;
    const wasSending = isSending;
    isSending = true;
    show();
    if (wasSending) return;
    while (unsent !== null) {
      const next = unsent;
      unsent = null;
      const pause = new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
      if (!(await send(next)) && unsent === null && !isHeld) asked = null;
      await pause;
    }
    isSending = false;
    awaitEcho();
    show();
  }

  /** @param {number} step */
  function nudge(step) {
    const value = asked ?? reported;
    if (value !== null) set(Math.max(0, Math.min(100, Math.round(value) + step)));
  }

  function letGo() {
    isHeld = false;
    awaitEcho();
    show();
  }

  range.addEventListener("input", () => set(range.valueAsNumber));
  range.addEventListener("pointerdown", () => (isHeld = isEnabled));
  range.addEventListener("pointerup", (event) => event.pointerType === "touch" || letGo());
  // A browser may cancel the pointer of a finger that goes on dragging. Its touch ends truly.
  for (const type of ["touchend", "touchcancel", "change", "blur"]) range.addEventListener(type, letGo);

  return {
    node,
    update(now) {
      reported = now.value;
      isEnabled = now.isEnabled;
      if (!isEnabled) {
        asked = unsent = null;
        isHeld = false;
      }
      show();
    },
  };
}
