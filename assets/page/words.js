// How states, times and displays are put to a person. The server decides each state.

import { icon, make, setIcon, setText } from "./dom.js";

/** @type {Record<State, string>} */
export const STATE_ICONS = {
  ok: "circle-check",
  busy: "loader",
  warning: "triangle-alert",
  fault: "circle-x",
  unknown: "circle-dashed",
};

/** @returns {Part<{state: State, text: string}>} */
export function statusLine() {
  const sign = icon(STATE_ICONS.unknown);
  const words = make("span");
  const node = make("span", "status", sign, words);
  return {
    node,
    update({ state, text }) {
      node.dataset.state = state;
      setIcon(sign, STATE_ICONS[state]);
      setText(words, text);
    },
  };
}

/**
 * With the day, unless that is today. Clocks are of 24 hours, as in the schedule.
 * @param {string | number} time
 * @param {number} now
 */
export function clockTime(time, now) {
  const date = new Date(time);
  const clock = date.toLocaleTimeString("en-GB", { hour: "2-digit", minute: "2-digit" });
  if (date.toDateString() === new Date(now).toDateString()) return clock;
  return `${date.toLocaleDateString("en-GB", { weekday: "short", day: "numeric", month: "short" })}, ${clock}`;
}

/**
 * The same for one display in every snapshot, and for no other.
 * @param {Display} display
 */
export function displayKey(display) {
  return `${display.id}@${display.link}`;
}

/**
 * @param {Display} display
 * @param {Wall} wall
 */
export function displayTitle(display, wall) {
  const hasTwin = wall.displays.some((other) => other.id === display.id && other.link !== display.link);
  const number = hasTwin ? `Display ${display.id} on ${display.link}` : `Display ${display.id}`;
  return display.name ? `${number} · ${display.name}` : number;
}

/**
 * The site with its names and shapes, and nothing of how it stood. Without a connection the page
 * shows this, so its controls keep their places and no view can show an old state.
 * @param {Site} site
 * @returns {Site}
 */
export function withoutState(site) {
  const unknown = /** @type {const} */ ({ state: "unknown", power: "unknown", text: "Not known" });
  const walls = site.walls.map((wall) => ({
    ...wall,
    ...unknown,
    headline: "No connection",
    text: "How the wall stands is not known.",
    scene: null,
    level: null,
    input: null,
    volume: null,
    next: null,
    held_until: null,
    is_by_hand: false,
    incidents: [],
    displays: wall.displays.map((display) => ({ ...display, ...unknown })),
  }));
  return { ...site, walls };
}
