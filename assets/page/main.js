// Shows the pairing form or the site, and drops the connection whenever the page may have slept.

import { storeToken, storedToken } from "./api.js";
import { dismissQuestions } from "./dialogs.js";
import { pairingView, takeCode } from "./pairing.js";
import { shell } from "./shell.js";
import { Stream } from "./stream.js";

/** @type {{stream: Stream, view: ReturnType<typeof shell>} | null} */
let session = null;
const root = /** @type {HTMLElement} */ (document.getElementById("page"));

/** @param {string} token */
function showSite(token) {
  const stream = new Stream(token, {
    changed: () => view.update(),
    revoked() {
      // Another tab may have paired anew meanwhile.
      if (storedToken() === token) storeToken(null);
      showPairing(null, true);
    },
  });
  const view = shell(stream);
  session = { stream, view };
  root.replaceChildren(view.node);
  reconnect();
  return view;
}

/**
 * @param {string | null} code
 * @param {boolean} wasRevoked
 */
function showPairing(code, wasRevoked) {
  session?.stream.close();
  session = null;
  dismissQuestions();
  const old = storedToken();
  /** @param {string} token */
  function paired(token) {
    const view = showSite(token);
    if (!storeToken(token)) view.notify("This browser keeps no data, so it stays paired only while the page is open.");
  }
  document.title = "Wallwright";
  root.replaceChildren(pairingView({ code, wasRevoked, paired, keep: old ? () => showSite(old) : null }));
}

/** The state goes off the screen as the page is hidden, so a phone never wakes to an old one. */
function disconnect() {
  session?.stream.close();
  session?.view.update();
}

function reconnect() {
  disconnect();
  if (!document.hidden) session?.stream.open();
}

function followAddress() {
  const code = takeCode();
  if (code) showPairing(code, false);
  else session?.view.update();
  return Boolean(code);
}

document.addEventListener("visibilitychange", reconnect);
document.addEventListener("freeze", disconnect);
document.addEventListener("resume", reconnect);
window.addEventListener("pagehide", disconnect);
window.addEventListener("pageshow", (event) => event.persisted && reconnect());
window.addEventListener("online", reconnect);
window.addEventListener("offline", reconnect);
window.addEventListener("hashchange", followAddress);
// Without a listener, Safari shows no pressed look.
document.addEventListener("touchstart", () => {}, { passive: true });

if (!followAddress()) {
  const token = storedToken();
  if (token) showSite(token);
  else showPairing(null, false);
}
