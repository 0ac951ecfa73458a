// One wall: how it stands, and the controls for all of it.

import { agreesToSwitchOff } from "./dialogs.js";
import { button, icon, list, make, named, section, setLit, setText } from "./dom.js";
import { picture } from "./picture.js";
import { scenes } from "./scenes.js";
import { nextLine, schedule } from "./schedule.js";
import { slider } from "./slider.js";
import { clockTime, displayKey, statusLine } from "./words.js";

/** Longer than the pause between two taps. */
const STEADY_MS = 2000;

/**
 * @param {() => number} now
 * @returns {Part<Incident>}
 */
function incident(now) {
  const [since, text] = [make("span", "weak small"), make("span")];
  return {
    node: make("li", "", since, text),
    update(incident) {
      setText(since, `Since ${clockTime(incident.start, now())}`);
      setText(text, incident.text);
    },
  };
}

/**
 * @param {string} name
 * @param {Actions} actions
 * @returns {Part<WallState>}
 */
function summary(name, { go, now }) {
  const tiles = picture((display) => go({ wall: name, display: displayKey(display) }));
  const headline = make("h2", "headline");
  const status = statusLine();
  const next = nextLine(now);
  const words = make("div", "", headline, status.node, next.node);
  words.setAttribute("role", "status");
  const incidents = named("Incidents", make("ul", "incidents"));
  /** @type {(incidents: Incident[]) => void} */
  const showIncidents = list(
    incidents,
    (it) => it.start + it.text,
    () => incident(now),
  );
  return {
    node: make("div", "card summary", tiles.node, words, incidents),
    update(state) {
      const { wall } = state;
      tiles.update({ wall });
      next.update(state);
      setText(headline, wall.headline);
      status.update(wall);
      showIncidents(wall.incidents);
    },
  };
}

/**
 * @param {string} name
 * @param {Give} give
 * @returns {Part<WallState>}
 */
function power(name, give) {
  let isOff = false;
  async function switchOff() {
    if (isOff || (await agreesToSwitchOff("the wall", "Every display goes to standby."))) {
      give(name, "power", { on: false });
    }
  }

  const on = button("key", () => give(name, "power", { on: true }), icon("power"), "On");
  const off = button("key", switchOff, icon("power-off"), "Off");
  return {
    node: section("Power", make("div", "choices", on, off)),
    update({ wall, mayOperate }) {
      isOff = wall.power === "off";
      on.disabled = off.disabled = !mayOperate;
      setLit(on, wall.power === "on");
      setLit(off, isOff);
    },
  };
}

/**
 * @param {string} name
 * @param {Give} give
 * @returns {Part<WallState>}
 */
function inputs(name, give) {
  const grid = make("div", "choices");
  const node = section("Input", grid);
  /** @type {(inputs: (Choice & WallState)[]) => void} */
  const showInputs = list(
    grid,
    (input) => input.name,
    (input) => {
      const key = button("key", () => give(name, "input", { input: input.name }), input.label);
      return {
        node: key,
        update({ wall, mayOperate }) {
          key.disabled = !mayOperate;
          setLit(key, wall.input === input.name);
        },
      };
    },
  );
  return {
    node,
    update(state) {
      node.hidden = state.wall.inputs.length === 0;
      showInputs(state.wall.inputs.map((input) => ({ ...input, ...state })));
    },
  };
}

/**
 * An order changes the words above the controls, which would push another control under the thumb.
 * @param {HTMLElement} above
 * @param {HTMLElement} controls
 */
function keepSteady(above, controls) {
  let timer = 0;
  function hold() {
    clearTimeout(timer);
    above.style.height ||= `${above.getBoundingClientRect().height}px`;
    timer = window.setTimeout(() => (above.style.height = ""), STEADY_MS);
  }
  for (const type of ["pointerdown", "click", "input"]) controls.addEventListener(type, hold);
}

/**
 * It is made for one wall, so none of its controls can ever act on another.
 * @param {string} name
 * @param {Actions} actions
 * @returns {Part<WallState>}
 */
export function wallView(name, actions) {
  const { give } = actions;
  const standing = summary(name, actions);
  const switches = [power(name, give), inputs(name, give), schedule(name, actions)];
  const sceneGrid = scenes(give);
  const level = slider("Wall level", "%", (level) => give(name, "level", { level }));
  const volume = slider("Volume", "", (volume) => give(name, "volume", { volume }));
  const controls = make("div", "column", ...[sceneGrid, level, volume, ...switches].map((part) => part.node));
  keepSteady(standing.node, controls);
  return {
    node: make("div", "view", standing.node, controls),
    update(state) {
      const { wall, mayOperate } = state;
      for (const part of [standing, ...switches]) part.update(state);
      sceneGrid.update({ walls: [wall], mayOperate });
      level.node.hidden = !wall.has_level;
      level.update({ value: wall.level, isEnabled: mayOperate });
      volume.node.hidden = !wall.has_volume;
      volume.update({ value: wall.volume, isEnabled: mayOperate });
    },
  };
}
