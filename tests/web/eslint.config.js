// For tools/web/ and tests/web/, from the top of the project.
import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    rules: {
      curly: ["error", "multi-line"],
      eqeqeq: "error",
      "max-lines-per-function": ["error", 90],
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "Names and tags stay text.",
        })),
      ],
    },
  },
  { files: ["tools/web/module/*.js"], languageOptions: { globals: globals["shared-node-browser"] } },
  { files: ["tools/web/page/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["tools/web/page/workers/*.js"], languageOptions: { globals: globals.worker } },
  { files: ["tests/web/*.js"], languageOptions: { globals: { ...globals.node, gc: "readonly" } } },
  { files: ["tests/web/{page,firefox,browser}*.js"], languageOptions: { globals: globals.browser } },
];
