// Questions, which rise from the bottom where the thumb is, and the notice that says what failed.

import { button, icon, make, named, setText } from "./dom.js";

const NOTICE_MS = 6000;

/**
 * Resolves to null if it is dismissed.
 * @template T
 * @param {string} title
 * @param {string} text
 * @param {(answer: (value: T) => void) => Node[]} choices
 * @returns {Promise<T | null>}
 */
export function ask(title, text, choices) {
  return new Promise((resolve) => {
    const dialog = named(title, make("dialog"));
    const answer = (/** @type {T | null} */ value) => {
      resolve(value);
      dialog.close();
    };
    const cancel = button("key", () => answer(null), "Cancel");
    cancel.autofocus = true;
    dialog.append(make("div", "sheet", make("h2", "", title), make("p", "weak", text), ...choices(answer), cancel));
    dialog.addEventListener("click", (event) => {
      if (event.target === dialog) answer(null);
    });
    dialog.addEventListener("close", () => {
      resolve(null);
      dialog.remove();
    });
    document.body.append(dialog);
    dialog.showModal();
  });
}

/** A question is about what was on show when it was asked, and must not outlive that. */
export function dismissQuestions() {
  document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
}

/**
 * @param {string} what
 * @param {string} cause
 */
export async function agreesToSwitchOff(what, cause) {
  const text = `${cause} Displays can take up to 90 s to come back on.`;
  const choices = (/** @type {(value: true) => void} */ answer) => [
    button("key primary", () => answer(true), "Switch off"),
  ];
  return (await ask(`Switch ${what} off?`, text, choices)) ?? false;
}

export function noticeBar() {
  const node = make("div", "notices");
  node.setAttribute("role", "alert");
  const words = make("span");
  const notice = make("p", "notice", icon("triangle-alert"), words);
  let timer = 0;
  return {
    node,
    /** @param {string} text */
    show(text) {
      setText(words, text);
      node.append(notice);
      clearTimeout(timer);
      timer = window.setTimeout(() => notice.remove(), NOTICE_MS);
    },
  };
}
