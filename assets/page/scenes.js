// The scenes of one wall, or those that several share, with the live one lit.

import { agreesToSwitchOff } from "./dialogs.js";
import { button, icon, list, make, named, section, setLit, setText } from "./dom.js";

/** @typedef {{name: string, walls: Wall[], mayOperate: boolean}} Scene */

/**
 * @param {string | null} a
 * @param {string} b
 */
function isSameName(a, b) {
  return a?.toLowerCase() === b.toLowerCase();
}

/**
 * @param {Scene} scene
 * @param {Give} give
 */
async function recall({ name, walls }, give) {
  const darkened = walls.filter((wall) => wall.power !== "off" && wall.dark_scenes.some((it) => isSameName(it, name)));
  if (darkened.length > 0) {
    const what = darkened.length > 1 ? `${darkened.length} walls` : walls.length > 1 ? darkened[0].name : "the wall";
    if (!(await agreesToSwitchOff(what, `The scene ${name} puts every display in standby.`))) return;
  }
  for (const wall of walls) give(wall.name, "scene", { name });
}

/**
 * @param {Scene} scene
 * @param {Give} give
 * @returns {Part<Scene>}
 */
function sceneButton(scene, give) {
  const reach = make("span");
  const [tick, word] = [icon("check"), make("span")];
  const caption = make("span", "caption", make("span", "live", tick, word), reach);
  const node = button("scene", () => recall(scene, give), make("span", "name", scene.name), caption);
  return {
    node: named(`Recall ${scene.name}`, node),
    update(now) {
      scene = now;
      node.disabled = !scene.mayOperate;
      setLit(node, scene.walls.every((wall) => isSameName(wall.scene, scene.name)));
      // A wall keeps its scene while it changes, or cannot be reached. Only one that is right shows it.
      const isLive = scene.walls.every((wall) => wall.state === "ok");
      node.classList.toggle("unconfirmed", !isLive);
      setText(word, isLive ? "Live" : "Chosen");
      setText(reach, scene.walls.length > 1 ? `${scene.walls.length} walls` : "");
    },
  };
}

/**
 * @param {Give} give
 * @returns {Part<{walls: Wall[], mayOperate: boolean}>}
 */
export function scenes(give) {
  const grid = make("div", "choices");
  const node = section("Scenes", grid);
  /** @type {(scenes: Scene[]) => void} */
  const showScenes = list(
    grid,
    (scene) => scene.name,
    (scene) => sceneButton(scene, give),
  );
  return {
    node,
    update({ walls, mayOperate }) {
      /** @type {Map<string, Scene>} */
      const all = new Map();
      for (const wall of walls) {
        for (const name of wall.scenes) {
          const scene = all.get(name.toLowerCase()) ?? { name, walls: [], mayOperate };
          scene.walls.push(wall);
          all.set(name.toLowerCase(), scene);
        }
      }
      const offered = [...all.values()].filter((scene) => walls.length === 1 || scene.walls.length > 1);
      node.hidden = offered.length === 0;
      showScenes(offered);
    },
  };
}
