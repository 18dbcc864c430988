import js from "@eslint/js";

export default [
  js.configs.recommended,
  {
    rules: {
      // tsc finds undefined names, and knows the browser's.
      "no-undef": "off",
      eqeqeq: "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
];
