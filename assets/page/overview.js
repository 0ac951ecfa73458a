// Every wall as a small picture with its state, and the scenes that walls share.

import { button, icon, list, make, section, setText } from "./dom.js";
import { picture } from "./picture.js";
import { scenes } from "./scenes.js";
import { statusLine } from "./words.js";

/**
 * @param {string} name
 * @param {Actions} actions
 * @returns {Part<Wall>}
 */
function card(name, { go }) {
  const tiles = picture();
  const status = statusLine();
  const next = make("span", "weak small");
  const words = make("span", "words", make("strong", "", name), status.node, next);
  return {
    node: button("card wall", () => go({ wall: name }), tiles.node, words, icon("chevron-right")),
    update(wall) {
      tiles.update({ wall });
      status.update({ state: wall.state, text: wall.headline });
      setText(next, wall.held_until ? "The schedule is on hold" : wall.next ? `Next: ${wall.next.text}` : "");
    },
  };
}

/**
 * @param {Actions} actions
 * @returns {Part<SiteState>}
 */
export function overview(actions) {
  const cards = make("div", "walls");
  /** @type {(walls: Wall[]) => void} */
  const showCards = list(
    cards,
    (wall) => wall.name,
    (wall) => card(wall.name, actions),
  );
  const shared = scenes(actions.give);
  return {
    node: make("div", "view", section("Walls", cards), shared.node),
    update({ site, mayOperate }) {
      showCards(site.walls);
      shared.update({ walls: site.walls, mayOperate });
    },
  };
}
