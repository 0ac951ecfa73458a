// The frame of a paired page: the title, the connection, the tabs, and the view between them.

import { dismissQuestions, noticeBar } from "./dialogs.js";
import { button, icon, make, setText } from "./dom.js";
import { Orders } from "./orders.js";
import { overview } from "./overview.js";
import { ALL_DISPLAYS, remoteView } from "./remote.js";
import { wallView } from "./wall.js";
import { withoutState } from "./words.js";

/** @typedef {import("./stream.js").Stream} Stream */

/**
 * The place is kept in the address, so the phone's Back and a reload both work.
 * @returns {Place}
 */
function readPlace() {
  return Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
}

/** @param {Stream} stream */
function bannerText(stream) {
  if (stream.isLost) return stream.refusal || "Wallwright does not answer. Trying again…";
  return stream.device?.role === "view" ? "This device may look, but not change anything." : "";
}

/** @param {Stream} stream */
export function shell(stream) {
  const notices = noticeBar();
  /** @type {Actions} */
  const actions = {
    give: new Orders(stream, notices.show).give,
    now: () => stream.now(),
    go(place, how = "push") {
      const address = `#${new URLSearchParams(place)}`;
      if (address !== (location.hash || "#")) history[`${how}State`](null, "", address);
      update();
    },
  };

  /** @type {{key: string, part: Part<WallState>} | null} */
  let shown = null;
  /** @type {Wall | undefined} */
  let wall;
  /** @type {Map<string, string>} For each wall, the display that its remote was left on. */
  const lastDisplays = new Map();

  const [title, subtitle] = [make("h1", "", "Wallwright"), make("p", "weak small")];
  const connection = make("span", "connection");
  const banner = make("p", "banner");
  banner.setAttribute("role", "status");
  const main = make("main");
  const openRemote = (/** @type {string} */ name) =>
    actions.go({ wall: name, display: lastDisplays.get(name) ?? ALL_DISPLAYS });
  const tabs = {
    overview: button("", () => actions.go({}), icon("layout-grid"), "All walls"),
    wall: button("", () => wall && actions.go({ wall: wall.name }), icon("sliders-horizontal"), "Controls"),
    remote: button("", () => wall && openRemote(wall.name), icon("circle-dot"), "Remote"),
  };
  const nav = make("nav", "", ...Object.values(tabs));
  const header = make("header", "", make("div", "titles", title, subtitle), connection);

  /**
   * @param {Site} site
   * @param {boolean} isLive
   */
  function showSite(site, isLive) {
    const place = readPlace();
    const isAlone = site.walls.length === 1;
    wall = isAlone ? site.walls[0] : site.walls.find((it) => it.name === place.wall);
    const kind = !wall ? "overview" : place.display ? "remote" : "wall";
    const key = `${kind} ${wall?.name}`;
    if (shown?.key !== key) {
      const part = wall ? (place.display ? remoteView : wallView)(wall.name, actions) : overview(actions);
      shown = { key, part };
      dismissQuestions();
      main.replaceChildren(part.node);
      main.scrollTop = 0;
    }
    const mayOperate = isLive && stream.device?.role === "operate";
    shown.part.update({ site, wall: wall ?? site.walls[0], place, isLive, mayOperate });
    if (wall && place.display) lastDisplays.set(wall.name, place.display);

    const siteName = site.name || "Wallwright";
    const ownName = isAlone ? undefined : wall?.name;
    setText(title, ownName ?? siteName);
    setText(subtitle, [ownName && siteName, site.is_simulated && "Simulated"].filter(Boolean).join(" · "));
    if (document.title !== siteName) document.title = siteName;
    tabs.overview.hidden = isAlone;
    for (const [name, tab] of Object.entries(tabs)) tab.setAttribute("aria-current", String(name === kind));
  }

  function update() {
    const { site, isLive, isLost } = stream;
    connection.dataset.state = banner.dataset.state = isLive ? "live" : isLost ? "lost" : "connecting";
    setText(connection, isLive ? "Connected" : isLost ? "No connection" : "Connecting…");
    setText(banner, bannerText(stream));
    if (!isLive) dismissQuestions();
    if (site) showSite(isLive ? site : withoutState(site), isLive);
    nav.hidden = !wall;
  }

  return { node: make("div", "shell", header, banner, notices.node, main, nav), update, notify: notices.show };
}
