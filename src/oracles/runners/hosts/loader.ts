import { readFile } from "node:fs/promises";
import { basename, join, resolve } from "node:path";
import { Diagnostic, type Source, type Span } from "../../../support/diagnostic.js";
import { decode } from "../../../syntax/decode.js";
import type { Substitution } from "../../../terms/term.js";
import type { Code, DriveHandler } from "../../code.js";
import { languageOf, LANGUAGES, type Family, type Language } from "../../languages.js";
import { rationed, type OutputListener } from "../../output.js";
import { fileDigest } from "../executables/find.js";
import { Host } from "./host.js";
import type { Outline, Text } from "./protocol.js";
import { HostedFunctions } from "./provider.js";
import { RUNTIMES } from "./runtimes.js";

/** A place in a notebook, as code sees it. */
export interface Environment {
  /** The code above, oldest first. */
  readonly modules: readonly Code[];
  /** Users' code reads these under the same names. */
  readonly model?: Substitution;
  readonly solution?: Substitution;
}

export interface LoadContext extends Environment {
  readonly signal: AbortSignal;
  /** Without it, the code runs quietly, because something above it has changed. */
  readonly onOutput?: OutputListener;
  readonly onDrive?: DriveHandler;
}

interface FamilyHost {
  readonly host: Host;
  readonly functions: HostedFunctions;
  /** The code up to this id ran before a file that it may have read was changed. */
  outdated: number;
}

/** Runs users' code, each family in its own host. */
export class CodeLoader {
  private readonly families = new Map<Family, FamilyHost>();
  private lastId = 0;

  constructor(private readonly folder: string) {}

  /** Runs a part of a cell. Blank lines stand for what comes before it, so that line numbers are the cell's. */
  run(language: Language, { source, start, end }: Span, context: LoadContext): Promise<Code> {
    const text = source.text.slice(0, start).replace(/[^\r\n]/g, "") + source.text.slice(start, end);
    return this.load(
      { language, name: source.name, path: join(this.folder, "cell"), text, isCell: true },
      source,
      context,
    );
  }

  async runFile(name: string, context: LoadContext): Promise<Code> {
    const language = languageOf(name);
    if (!language) {
      const known = Object.values(LANGUAGES).flatMap(({ extensions }) => extensions);
      const hint = `A module's name ends in one of ${known.join(" ")}.`;
      throw new Diagnostic("bad-module", `${name} is not an oracle module.`, { hint });
    }
    const path = resolve(this.folder, name);
    this.of(LANGUAGES[language].family).host.watch.note({ read: [path] });
    const bytes = await readFile(path).catch((error: NodeJS.ErrnoException) => {
      throw new Diagnostic("unreadable-file", `Cannot read ${name} (${error.code}).`);
    });
    const text = path.endsWith(".cjs") ? commonJs(basename(path)) : decode(bytes);
    return this.load({ language, name, path, text, isCell: false }, { name, text }, context);
  }

  /**
   * Whether running the code in this environment would be the same as the run that made it. If only its model or
   * solution is gone, that would fail, so it stays, and is marked as stale.
   */
  isCurrent(code: Code, environment: Environment): boolean {
    if (code.isBroken || code.id <= this.of(code.family).outdated) return false;
    const { imports, records, after } = linksOf(code, code.outline, environment);
    code.isStale = [...records].some(([name, record]) => record.size === 0 && Boolean(code.records.get(name)?.size));
    if (!sameEntries(imports, code.imports)) return false;
    const isSame = ([name, record]: [string, Substitution]): boolean =>
      record.size === 0 || sameEntries(record, code.records.get(name) ?? new Map());
    return [...records].every(isSame) && (after === code.after || (code.inert && imports.size === 0));
  }

  /** Looks at the files that code has read. Tells whether code has been outdated: by a change to one, or by a failure. */
  poll(): boolean {
    const changed = [...this.families.values()].filter((family) => {
      const path = family.host.watch.poll();
      if (path === undefined) return false;
      family.functions.doubt(`${basename(path)} changed`);
      family.host.spoil(`${basename(path)} changed`);
      if (!family.host.driving) family.outdated = this.lastId;
      return true;
    });
    const broken = [...this.families.values()].filter(({ host }) => host.takeBreakage());
    return changed.length + broken.length > 0;
  }

  of(family: Family): FamilyHost {
    const known = this.families.get(family);
    if (known) return known;
    const host = new Host(RUNTIMES[family], this.folder);
    const made = { host, functions: new HostedFunctions(host), outdated: 0 };
    this.families.set(family, made);
    return made;
  }

  /** Asks the host about text that is being typed below `modules`. */
  assist(
    kind: "complete" | "inspect",
    text: string,
    offset: number,
    modules: readonly Code[],
    signal: AbortSignal,
  ): Promise<unknown> {
    const imports = [...visibleIn(modules, "python")].map(([name, { id }]) => [name, id] as const);
    return this.of("python").host.consult({ kind, text, offset, imports }, { name: "this cell", text }, signal);
  }

  async close(): Promise<void> {
    await Promise.all([...this.families.values()].map(({ host }) => host.close()));
  }

  private async load(text: Text & { language: Language }, source: Source, context: LoadContext): Promise<Code> {
    const { family } = LANGUAGES[text.language];
    const { host, functions } = this.of(family);
    const origins = originsIn(text.isCell ? context.modules : [], family);
    const outline = (await host.consult({ kind: "outline", origins, ...text }, source, context.signal)) as Outline;
    const code = codeOf({ ...text, id: ++this.lastId, family, source, outline }, context);
    const above = context.modules.filter((it) => it.family === family);
    try {
      await host.run(code, above, context.signal, rationed(context.onOutput));
    } finally {
      const written = host.watch.acceptWrites();
      if (written) functions.doubt(`${code.name} wrote ${basename(written)}`);
    }
    return code;
  }
}

function codeOf(
  own: Pick<Code, keyof Text | "id" | "family" | "source" | "outline">,
  { onOutput, onDrive, ...environment }: LoadContext,
): Code {
  const { statements, free } = own.outline;
  const links = linksOf(own, own.outline, environment);
  const isOffered = (name: string): boolean =>
    !links.imports.has(name) || free.includes(name) || statements.some(({ binds }) => binds.includes(name));
  const offer = ({ names, functions }: { names: readonly string[]; functions: readonly string[] }): void => {
    if (!hasRun) Object.assign(code, { names: new Set(names.filter(isOffered)), functions });
  };
  let hasRun = false;
  const code: Code = {
    ...own,
    ...links,
    ancestors: new Set([...new Set(links.imports.values())].flatMap((it) => [it, ...it.ancestors])),
    isRerun: !onOutput,
    mayDrive: statements.some(({ uses }) => uses.includes("smto")),
    inert: statements.every(({ inert }) => inert),
    names: new Set(),
    functions: [],
    files: new Map(),
    milliseconds: 0,
    finish(loaded) {
      if (hasRun) return;
      offer(loaded);
      code.files = new Map(loaded.files.map((path) => [path, fileDigest(path)]));
      code.inert &&= !loaded.importsLocal;
      hasRun = true;
    },
    async drive(request, count, signal) {
      offer(request);
      return onDrive ? onDrive(request, count, code, signal) : { error: "There is no session here to drive." };
    },
  };
  return code;
}

/** A file takes no names from the code above it. */
function linksOf(
  { family, isCell }: Pick<Code, "family" | "isCell">,
  { free, mentioned = [] }: Outline,
  environment: Environment,
): Pick<Code, "imports" | "records" | "after"> {
  const above = environment.modules.filter((code) => code.family === family);
  const imports = new Map<string, Code>();
  const records = new Map<string, Substitution>();
  for (const name of [...free, ...mentioned]) {
    const code = isCell ? above.findLast(({ names }) => names.has(name)) : undefined;
    if (code) imports.set(name, code);
    else if ((name === "model" || name === "solution") && free.includes(name))
      records.set(name, environment[name] ?? new Map());
  }
  return { imports, records, after: above.findLast(({ inert }) => !inert) };
}

function visibleIn(modules: readonly Code[], family: Family): Map<string, Code> {
  return new Map(
    modules.flatMap((code) => (code.family === family ? [...code.names].map((name) => [name, code] as const) : [])),
  );
}

function originsIn(modules: readonly Code[], family: Family): [string, string][] {
  const origins = new Map<string, string>();
  for (const code of modules.filter((it) => it.family === family)) {
    const own = new Map(code.outline.origins);
    for (const name of code.names)
      origins.set(name, own.get(name) ?? (code.imports.has(name) ? origins.get(name) : undefined) ?? "unknown");
  }
  return [...origins];
}

function sameEntries<K, V>(a: ReadonlyMap<K, V>, b: ReadonlyMap<K, V>): boolean {
  return a.size === b.size && [...a].every(([key, value]) => b.get(key) === value);
}

/** An ES module with the exports of the CommonJS one beside it. */
function commonJs(file: string): string {
  return `export { default } from ${JSON.stringify(`./${encodeURIComponent(file)}`)};`;
}
