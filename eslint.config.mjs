import { readFileSync } from "node:fs";
import js from "@eslint/js";
import globals from "globals";

// tsconfig.json names the older scripts, which are neither linted nor type-checked.
const olderScripts = JSON.parse(readFileSync("tsconfig.json", "utf8")).exclude;

export default [
  { ignores: olderScripts },
  js.configs.recommended,
  { languageOptions: { globals: globals.browser }, rules: { eqeqeq: "error", "prefer-const": "error" } },
];
