import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: [".venv/", "build/", "dist/"] },
  js.configs.recommended,
  {
    rules: {
      eqeqeq: ["error", "always", { null: "ignore" }],
      "max-lines": ["error", 400],
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  { ignores: ["collab/web/**"], languageOptions: { globals: globals.node } },
  { files: ["collab/web/**", "tests/web/**"], languageOptions: { globals: globals.browser } },
  {
    files: ["collab/web/**"],
    rules: {
      "no-eval": "error",
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "Users' text must stay text: build nodes with editor/dom.js.",
        })),
      ],
    },
  },
];
