export type Language = "js" | "ts" | "math" | "python";

/** Code sees the code above it that is of the same family, and shares a process with it. */
export type Family = Exclude<Language, "ts">;

interface LanguageEntry {
  readonly doc: string;
  readonly extensions: readonly string[];
  readonly family: Family;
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
