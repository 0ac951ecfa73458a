// Trading a code from the computer for this device's token.

import { Refusal, isUnauthorised, request, timeLimit } from "./api.js";
import { button, icon, make, setText } from "./dom.js";

/** The server answers a wrong code late on purpose. */
const PATIENCE_MS = 15000;

/** Takes the code out of the address, so that no bookmark or screenshot keeps it. */
export function takeCode() {
  const code = new URLSearchParams(location.hash.slice(1)).get("code");
  if (code !== null) history.replaceState(null, "", location.pathname);
  return code;
}

function likelyName() {
  const kind = /iPhone|iPad|Android/.exec(navigator.userAgent)?.[0];
  return kind === "Android" ? "Android phone" : (kind ?? "Browser");
}

/**
 * @param {string} label
 * @param {Partial<HTMLInputElement>} properties
 */
function field(label, properties) {
  const input = Object.assign(make("input"), { required: true, autocomplete: "off", ...properties });
  return { input, node: make("label", "field", label, input) };
}

/** @param {unknown} error */
function explain(error) {
  if (isUnauthorised(error)) {
    return "This code is wrong, used or expired. A code works once, for 10 minutes. Get a new one at the computer.";
  }
  if (error instanceof Refusal) return error.message;
  return "Wallwright does not answer. Check that this device is on the same network as the computer.";
}

/**
 * @param {object} options
 * @param {string | null} options.code From the QR code.
 * @param {boolean} options.wasRevoked
 * @param {(token: string) => void} options.paired
 * @param {(() => void) | null} options.keep Goes on with the token that this device already has.
 */
export function pairingView({ code: scanned, wasRevoked, paired, keep }) {
  const name = field("Name of this device", { value: likelyName(), maxLength: 60, enterKeyHint: "go" });
  const code = field("Code", { value: scanned ?? "", autocapitalize: "characters", spellcheck: false });
  const trouble = make("p", "trouble");
  trouble.setAttribute("role", "alert");
  const submit = make("button", "key primary", "Pair");
  const form = make("form", "", code.node, name.node, trouble, submit);
  if (keep) form.append(button("key", keep, "Stay paired as before"));

  // Only Safari on an iPhone or iPad says false. Its Home Screen apps have storage of their own.
  const isSafari = "standalone" in navigator && navigator.standalone === false;
  code.node.hidden = Boolean(scanned) && !isSafari;
  if (isSafari) {
    const hint = "For an icon on the Home Screen, copy the code, choose Share > Add to Home Screen, and pair there.";
    form.append(make("p", "weak small", hint));
  }

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    submit.disabled = true;
    setText(trouble, "");
    // The whole address may have been pasted.
    const body = { code: code.input.value.replace(/^.*code=/, ""), name: name.input.value.trim() };
    try {
      const response = await request("pair", { body, signal: timeLimit(PATIENCE_MS) });
      paired((await response.json()).token);
    } catch (error) {
      trouble.append(icon("circle-x"), explain(error));
      code.node.hidden = false;
    }
    submit.disabled = false;
  });

  const logo = Object.assign(make("img"), { src: "icon.svg", alt: "", width: 88, height: 88 });
  const title = wasRevoked ? "This device is no longer paired" : "Pair with Wallwright";
  const how = scanned
    ? "The computer will list this device under the name that you give it."
    : "Open Remote access in Wallwright on the computer. Scan its QR code, or type the code here.";
  const text = wasRevoked ? `Its access was revoked. ${how}` : how;
  return make("main", "pairing", make("div", "welcome", logo, make("h1", "", title), make("p", "weak", text)), form);
}
