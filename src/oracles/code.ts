import type { Source } from "../support/diagnostic.js";
import type { Substitution } from "../terms/term.js";
import type { SourceLiteral } from "./oracle.js";
import type { Text } from "./runners/hosts/protocol.js";

export type Language = "js" | "ts" | "math" | "python";

interface LanguageEntry {
  readonly doc: string;
  readonly extensions: readonly string[];
  /** Code sees the code above it that is of the same family. */
  readonly family: Language;
}

export const LANGUAGES: Readonly<Record<Language, LanguageEntry>> = {
  js: {
    doc: "An ES module. Each function that it exports can implement an oracle.",
    extensions: [".js", ".mjs", ".cjs"],
    family: "js",
  },
  ts: {
    doc: "A TypeScript module. Its types are stripped, not checked.",
    extensions: [".ts", ".mts"],
    family: "js",
  },
  math: {
    doc: "mathjs definitions, such as hyp(a, b) = sqrt(a^2 + b^2). Each function can implement an oracle.",
    extensions: [".math"],
    family: "math",
  },
  python: {
    doc: "Python code, run in one long-lived process. Each function can implement an oracle.",
    extensions: [".py"],
    family: "python",
  },
};

export function languageOf(path: string): Language | undefined {
  const extension = /\.\w+$/.exec(path)?.[0].toLowerCase() ?? "";
  return (Object.keys(LANGUAGES) as Language[]).find((name) => LANGUAGES[name].extensions.includes(extension));
}

/** All that is needed to run a cell or a file of users' code, now or in a new process. */
export interface Program extends Text {
  readonly id: number;
  readonly language: Language;
  /** The whole cell. Its lines are those of `text`. */
  readonly source: Source;
  /** The names that it takes from the code above it. */
  readonly imports: ReadonlyMap<string, Code>;
  /** `model` and `solution` as they were when it first ran, if it reads them. */
  readonly records: ReadonlyMap<string, Substitution>;
}

/** Users' code that has run. It can be used for as long as it is held. */
export interface Code extends Program {
  /** What it offers to the code below it. */
  readonly names: ReadonlySet<string>;
  /** What it offers as oracles. */
  readonly functions: readonly string[];
  /** The user's files that it imported, each with a digest of its contents. */
  readonly files: ReadonlyMap<string, string>;
  /** How long it took to run. */
  readonly milliseconds: number;
  /** Differs whenever any code that bears on this name does. */
  fingerprint(name: string): string;
  /** The numbers and strings in the code that bears on this name. */
  literals(name: string): SourceLiteral[];
}
