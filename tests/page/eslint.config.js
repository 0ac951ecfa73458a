// ESLint is run from the top of the checkout, which these paths start from.

import js from "@eslint/js";
import globals from "globals";

const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
  property,
  message: "Names must stay text.",
}));
const secure = ["randomUUID", "subtle", "serviceWorker", "clipboard", "wakeLock"].map((property) => ({
  property,
  message: "A phone does not have this over plain HTTP.",
}));

export default [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error", "max-len": ["error", 120] } },
  {
    files: ["assets/page/*.js"],
    languageOptions: { ecmaVersion: 2022, globals: globals.browser },
    rules: { "no-console": "error", "no-eval": "error", "no-restricted-properties": ["error", ...markup, ...secure] },
  },
  // The tests hand some of their functions to the browser.
  { files: ["tests/page/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
