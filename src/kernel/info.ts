import { readFileSync } from "node:fs";
import type { InterpreterInfo } from "../jupyter/interpreter.js";
import { packagePath } from "../support/paths.js";

const { name, version } = JSON.parse(readFileSync(packagePath("package.json"), "utf8")) as Record<string, string>;

export const info: InterpreterInfo = {
  implementation: name,
  version,
  banner: `SMTO ${version}: satisfiability and synthesis modulo oracles. Type %help to start.`,
  // Scheme is the nearest language that every front end can highlight.
  language: {
    name: "smtlib",
    version: "2.6",
    mimetype: "text/x-scheme",
    file_extension: ".smt2",
    codemirror_mode: "scheme",
    pygments_lexer: "scheme",
  },
  helpLinks: [
    { text: "SMT-LIB", url: "https://smt-lib.org/" },
    { text: "SyGuS", url: "https://sygus-org.github.io/" },
  ],
};
