// The remote, for the display that was tapped or for all of a wall's.

import { agreesToSwitchOff } from "./dialogs.js";
import { button, icon, list, make, named, setText } from "./dom.js";
import { keypad } from "./keypad.js";
import { picture } from "./picture.js";
import { displayKey, displayTitle, statusLine } from "./words.js";

export const ALL_DISPLAYS = "all";
/** Displays that are out of step would stay so, and the wall has buttons for both. */
const TOGGLES = ["power", "input"];

/** @param {Wall} wall */
function sharedKeys(wall) {
  const sets = wall.displays.map((display) => display.keys).filter((keys) => keys.length > 0);
  return (sets[0] ?? []).filter((key) => !TOGGLES.includes(key) && sets.every((keys) => keys.includes(key)));
}

/**
 * The list also reaches a display that has no place in the picture.
 * @param {(value: string) => void} chosen
 * @returns {Part<{wall: Wall, value: string}>}
 */
function displayList(chosen) {
  const select = named("Display", make("select"));
  select.addEventListener("change", () => chosen(select.value));
  /** @type {(choices: Choice[]) => void} */
  const showChoices = list(
    select,
    (choice) => choice.name,
    ({ name }) => {
      const node = new Option("", name);
      return { node, update: ({ label }) => setText(node, label) };
    },
  );
  return {
    node: make("span", "select", select, icon("chevron-down")),
    update({ wall, value }) {
      const choices = wall.displays.map((it) => ({ name: displayKey(it), label: displayTitle(it, wall) }));
      showChoices(choices.length === 1 ? choices : [{ name: ALL_DISPLAYS, label: "All displays" }, ...choices]);
      if (select.value !== value) select.value = value;
    },
  };
}

/**
 * @param {string} name The wall's.
 * @param {Actions} actions
 * @returns {Part<WallState>}
 */
export function remoteView(name, { give, go }) {
  /** @type {Display | undefined} */
  let display;
  const address = () => display && { id: display.id, link: display.link };
  const choose = (/** @type {string} */ key) => go({ wall: name, display: key }, "replace");

  /** @param {string} key */
  async function press(key) {
    const body = { key, ...address() };
    if (key === "power" && display?.power !== "off") {
      const cause = "The power key puts a display that is on in standby.";
      if (!(await agreesToSwitchOff(`display ${body.id}`, cause))) return false;
    }
    return give(name, "key", body);
  }

  const tiles = picture((tapped) => choose(displayKey(tapped)));
  const displays = displayList(choose);
  const identify = button("key", () => give(name, "identify", address()), icon("lightbulb"), "Identify");
  const status = statusLine();
  const keys = keypad(press);
  const chooser = make("div", "chooser", tiles.node, make("div", "row", displays.node, identify), status.node);
  return {
    node: make("div", "view remote", chooser, keys.node),
    update({ wall, place, mayOperate }) {
      const isForAll = place.display === ALL_DISPLAYS && wall.displays.length > 1;
      const isMeant = (/** @type {Display} */ it) => [displayKey(it), ALL_DISPLAYS].includes(place.display ?? "");
      display = isForAll ? undefined : wall.displays.find(isMeant);
      tiles.update({ wall, chosen: display });
      displays.update({ wall, value: display ? displayKey(display) : isForAll ? ALL_DISPLAYS : "" });
      identify.disabled = !mayOperate || !display;
      const hint = isForAll ? "A key goes to every display. Tap one to work it alone." : "Choose a display.";
      status.update(display ?? { state: "unknown", text: hint });
      // If the chosen display has left the project, its keys must not go to all in its place.
      keys.update({ keys: display?.keys ?? (isForAll ? sharedKeys(wall) : []), isEnabled: mayOperate });
    },
  };
}
