import js from "@eslint/js";
import globals from "globals";

// Patterns are relative to the repository's root, from where `npm run lint` calls eslint.
export default [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-shadow": "error", "no-var": "error", "prefer-const": "error" } },
  { files: ["static/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
  { files: ["static/filters.js"], languageOptions: { sourceType: "module" } },
  { files: ["tests/peers/*.mjs", "tests/app/**/*.js"], languageOptions: { globals: globals.node } },
  {
    files: ["tests/browser/**/*.js"],
    // The functions that are given to `evaluate` run in the page.
    languageOptions: { globals: { ...globals.node, document: "readonly", window: "readonly" } },
  },
];
