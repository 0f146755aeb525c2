import { readFile } from "node:fs/promises";
import { basename, join, resolve } from "node:path";
import { Diagnostic, type Source, type Span } from "../../../support/diagnostic.js";
import { digest } from "../../../support/digest.js";
import { decode } from "../../../syntax/decode.js";
import { printTerm } from "../../../terms/printing/print.js";
import type { Substitution } from "../../../terms/term.js";
import { expand } from "../../../terms/traverse.js";
import { languageOf, LANGUAGES, type Code, type Language, type Program } from "../../code.js";
import type { SourceLiteral } from "../../oracle.js";
import { rationed, type OutputListener } from "../../output.js";
import { fileDigest } from "../executables/find.js";
import type { Provider } from "../provider.js";
import { Host } from "./host.js";
import { literalsIn } from "./literals.js";
import type { Outline, Text } from "./protocol.js";
import { NODE, PYTHON, type Runtime } from "./runtimes.js";
import { sliceFor } from "./slice.js";

export interface LoadContext {
  /** The code above, oldest first. */
  readonly modules: readonly Code[];
  readonly signal: AbortSignal;
  readonly onOutput?: OutputListener;
  /** Users' code reads these under the same names. */
  readonly model?: Substitution;
  readonly solution?: Substitution;
}

/** Runs users' code, each language in its runtime's host. */
export class Hosts {
  private readonly hosts = new Map<Runtime, Host>();
  private lastId = 0;

  constructor(private readonly folder: string) {}

  /** Runs a part of a cell. Blank lines stand for what comes before it, so that line numbers are the cell's. */
  run(language: Language, { source, start, end }: Span, context: LoadContext): Promise<Code> {
    const text = source.text.slice(0, start).replace(/[^\r\n]/g, "") + source.text.slice(start, end);
    return this.load({ language, name: source.name, path: join(this.folder, "cell"), text }, source, context);
  }

  async runFile(name: string, context: LoadContext): Promise<Code> {
    const language = languageOf(name);
    if (!language) {
      const known = Object.values(LANGUAGES).flatMap(({ extensions }) => extensions);
      const hint = `A module's name ends in one of ${known.join(" ")}.`;
      throw new Diagnostic("bad-module", `${name} is not an oracle module.`, { hint });
    }
    const path = resolve(this.folder, name);
    const bytes = await readFile(path).catch((error: NodeJS.ErrnoException) => {
      throw new Diagnostic("unreadable-file", `Cannot read ${name} (${error.code}).`);
    });
    const text = path.endsWith(".cjs") ? commonJs(basename(path)) : decode(bytes);
    return this.load({ language, name, path, text }, { name, text }, { ...context, modules: [] });
  }

  provider(code: Code, name: string): Provider {
    return this.hostOf(code.language).provider(code, name);
  }

  async close(): Promise<void> {
    await Promise.all([...this.hosts.values()].map((host) => host.close()));
  }

  private hostOf(language: Language): Host {
    const runtime = language === "python" ? PYTHON : NODE;
    const host = this.hosts.get(runtime) ?? new Host(runtime, this.folder);
    this.hosts.set(runtime, host);
    return host;
  }

  private async load(text: Text & { language: Language }, source: Source, context: LoadContext): Promise<Code> {
    const host = this.hostOf(text.language);
    const outline = await host.outline(text, source, context.signal);
    const program = { ...text, id: ++this.lastId, source, ...environmentOf(text.language, outline, context) };
    const started = performance.now();
    const loaded = await host.load(program, context.signal, rationed(context.onOutput));
    const files = new Map(loaded.files.map((path) => [path, fileDigest(path)]));
    const fingerprints = new Map<string, string>();
    const fingerprint = (name: string): string => {
      const known = fingerprints.get(name) ?? fingerprintOf(name, program, outline, files);
      fingerprints.set(name, known);
      return known;
    };
    const literals = (name: string): SourceLiteral[] => {
      const { statements, names } = sliceFor(name, outline.statements);
      const outside = [...names].flatMap((used) => program.imports.get(used)?.literals(used) ?? []);
      return [...new Set([...statements.flatMap(({ text }) => literalsIn(text)), ...outside])];
    };
    const milliseconds = performance.now() - started;
    return {
      ...program,
      names: new Set(loaded.names),
      functions: loaded.functions,
      files,
      milliseconds,
      fingerprint,
      literals,
    };
  }
}

/** An ES module with the exports of the CommonJS one beside it. */
function commonJs(file: string): string {
  return `export { default } from ${JSON.stringify(`./${encodeURIComponent(file)}`)};`;
}

function environmentOf(
  language: Language,
  outline: Outline,
  context: LoadContext,
): Pick<Program, "imports" | "records"> {
  const above = context.modules.filter((code) => LANGUAGES[code.language].family === LANGUAGES[language].family);
  const imports = new Map<string, Code>();
  const records = new Map<string, Substitution>();
  for (const name of outline.free) {
    const code = above.findLast(({ names }) => names.has(name));
    if (code) imports.set(name, code);
    else if (name === "model" || name === "solution") records.set(name, context[name] ?? new Map());
  }
  return { imports, records };
}

function fingerprintOf(name: string, program: Program, outline: Outline, files: Code["files"]): string {
  const { statements, names } = sliceFor(name, outline.statements);
  const outside = [...names].sort().flatMap((used) => {
    const record = [...(program.records.get(used) ?? [])];
    const entries = record.map(([symbol, term]) => `${symbol.name} ${printTerm(expand(term), { share: true })}`);
    return program.imports.get(used)?.fingerprint(used) ?? entries;
  });
  const mayImport = statements.some(({ kind, text }) => kind !== "constant" || /import/i.test(text));
  const imported = mayImport ? [...files.values()].sort() : [];
  return digest(
    name,
    LANGUAGES[program.language].family,
    ...statements.map(({ text }) => text),
    ...outside,
    ...imported,
  );
}
