import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import { require } from "tsx/cjs/api";
import ts from "typescript-eslint";

// From the source, so that linting needs no build.
const recordable = require("./src/tools/eslint/index.ts", import.meta.url).default;

export default defineConfig(
  globalIgnores(["build", "dist", "coverage", "examples/output"]),
  js.configs.recommended,
  ts.configs.recommended,
  {
    rules: {
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", varsIgnorePattern: "^_" }],
      eqeqeq: "error",
    },
  },
  {
    files: ["src/**"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "no-eval": "error",
      "no-new-func": "error",
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/no-floating-promises": "error",
    },
  },
  { files: ["examples/**"], extends: [recordable.configs.recommended] },
  // Tests give the library what its types forbid, on purpose.
  { files: ["tests/**"], rules: { "@typescript-eslint/no-explicit-any": "off" } },
  {
    files: ["**/*.js"],
    languageOptions: { sourceType: "commonjs", globals: { process: "readonly" } },
    rules: { "@typescript-eslint/no-require-imports": "off" },
  },
);
