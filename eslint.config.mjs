import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["artifacts/"] },
  js.configs.recommended,
  {
    files: ["wwwroot-assets/js/**/*.js"],
    languageOptions: { globals: { ...globals.browser, Blazor: "readonly", Plotly: "readonly" } },
    rules: { curly: "error", eqeqeq: "error", "no-var": "error", "prefer-const": "error" },
  },
];
