// The rules on imports, which `npm run lint` checks. ESLint checks the order of the layers.
const LOGIC = "^src/(syntax|terms|language|smto|synthesis|session|display)/";

/** What the logic layers may load from the other layers. None of it needs a platform either. */
const PORTABLE = [
  "^src/support/(diagnostic|hash|mutex|random|stop)\\.ts$",
  "^src/solver/((auxiliary|definition|solver|stores)\\.ts$|builtin/)",
  "^src/oracles/(code|describe|function|languages|meter|oracle|output|assumptions/store)\\.ts$",
  "^src/oracles/runners/(runner\\.ts$|builtins/(catalogue|integers|matrices)\\.ts$)",
];

export default {
  forbidden: [
    { name: "no-cycle", severity: "error", from: {}, to: { circular: true } },
    {
      name: "logic-imports-nothing-from-node",
      severity: "error",
      from: { path: [LOGIC, ...PORTABLE] },
      to: { dependencyTypes: ["core"] },
    },
    {
      name: "logic-loads-only-portable-code",
      comment: "Files and processes come through session/platform.ts.",
      severity: "error",
      from: { path: [LOGIC, ...PORTABLE] },
      to: { path: "^src/", pathNot: [LOGIC, ...PORTABLE], dependencyTypesNot: ["type-only"] },
    },
  ],
  options: { tsPreCompilationDeps: true, doNotFollow: { path: "node_modules" } },
};
