// The wall as it hangs, with one tile for each display.

import { button, icon, list, make, named, setIcon, setLit } from "./dom.js";
import { STATE_ICONS, displayKey, displayTitle } from "./words.js";

/**
 * @param {Display} display
 * @param {((display: Display) => void) | undefined} tapped
 * @returns {Part<{display: Display, wall: Wall, chosen?: Display}>}
 */
function tile(display, tapped) {
  const sign = icon("power-off");
  const node = tapped
    ? button("tile", () => tapped(display), make("span", "number", String(display.id)), sign)
    : make("span", "tile", sign);
  return {
    node,
    update({ display, wall, chosen }) {
      const isTroubled = display.state === "warning" || display.state === "fault";
      setIcon(sign, isTroubled ? STATE_ICONS[display.state] : "power-off");
      node.dataset.state = display.state;
      node.dataset.power = display.power;
      node.style.setProperty("--column", String(display.column));
      node.style.setProperty("--row", String(display.row));
      if (!tapped) return;
      named(`${displayTitle(display, wall)}: ${display.text}`, node);
      setLit(node, display === chosen);
    },
  };
}

/**
 * @param {(display: Display) => void} [tapped] Without it, the picture is only to look at.
 * @returns {Part<{wall: Wall, chosen?: Display}>}
 */
export function picture(tapped) {
  const grid = make("span", "tiles");
  const node = make("span", tapped ? "picture tappable" : "picture", grid);
  /** @type {(tiles: {display: Display, wall: Wall, chosen?: Display}[]) => void} */
  const showTiles = list(
    grid,
    ({ display }) => displayKey(display),
    ({ display }) => tile(display, tapped),
  );
  return {
    node,
    update({ wall, chosen }) {
      grid.style.setProperty("--columns", String(wall.columns));
      grid.style.setProperty("--rows", String(wall.rows));
      grid.style.setProperty("--aspect", String(wall.aspect));
      const placed = wall.displays.filter((display) => display.column !== null);
      node.hidden = placed.length === 0;
      showTiles(placed.map((display) => ({ display, wall, chosen })));
    },
  };
}
