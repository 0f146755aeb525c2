import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

/** The folders of src/, lowest first. Each may import only from those before it. */
const layers = [
  "support",
  "syntax",
  "terms",
  "language",
  "solver",
  "oracles",
  "smto",
  "synthesis",
  "session",
  "display",
  "platform",
  "jupyter",
  "kernel",
  "cli",
];

function importsOf(layer, index) {
  const logic = layer === "jupyter" ? layers.slice(1, index) : [];
  const banned = [...logic, ...layers.slice(index + 1)];
  const pattern = { regex: `^(\\.\\./)+(${banned.join("|")})/`, message: "Imports point to lower layers only." };
  return { files: [`src/${layer}/**`], rules: { "no-restricted-imports": ["error", { patterns: [pattern] }] } };
}

export default defineConfig(
  { ignores: ["dist", ".venv"] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }] },
  },
  { files: ["src/**/*.ts"], rules: { "@typescript-eslint/explicit-module-boundary-types": "error" } },
  layers.slice(0, -1).map(importsOf),
);
