// Help while typing: completion, inspection, and whether a cell is finished.
import { elaborate } from "../../language/elaborate.js";
import type { Scope } from "../../language/scope.js";
import type { Store } from "../../oracles/assumptions/store.js";
import type { Assumption } from "../../oracles/oracle.js";
import { cursorAt, type Cursor } from "../../syntax/cursor.js";
import { completeness, read } from "../../syntax/reader.js";
import { printDefinition, printSymbol } from "../../terms/printing/print.js";
import { assumptionActions } from "../magics/assumptions.js";
import { magicEntries, magicsOf } from "../magics/magics.js";
import { recordOf } from "../oracle-record.js";
import type { Topic } from "../outputs.js";
import type { Completeness, Completion, Completions, Inspection } from "../requests.js";
import { oraclesDeclaredIn, type Services } from "../services.js";
import { codeIn } from "../state/module.js";
import { isOption, optionTable, standardOptions } from "../state/options.js";
import type { State } from "../state/state.js";
import { builtInTopics, describeEntry, groups, helpTopics } from "./help.js";

const THIS_CELL = "this cell";
const BINDERS = ["let", "forall", "exists", "lambda", "match", "as"];

export function complete(text: string, offset: number, state: State, services: Services): Completions {
  const { lines, rest } = magicsOf({ name: THIS_CELL, text });
  const line = lines.find(({ start, end }) => start <= offset && offset <= end);
  if (line) return completeMagic(text.slice(line.start, offset), offset, state, services);
  const cursor = cursorAt(text.slice(rest), offset - rest);
  if (cursor.inText || offset < rest || lines.at(-1)?.name.startsWith("%%")) return matching("", offset, []);
  const typed = text.slice(rest + cursor.start, offset);
  const candidates = candidatesAt(cursor, { ...state, scope: scopeAfter(text.slice(rest), state.scope) });
  return matching(typed, offset, candidates);
}

export function inspect(text: string, offset: number, state: State, services: Services): Inspection | undefined {
  const { lines, rest } = magicsOf({ name: THIS_CELL, text });
  const line = lines.find(({ start, end, name }) => start <= offset && (offset <= end || name.startsWith("%%")));
  const cursor = cursorAt(text.slice(rest), offset - rest);
  const name = line?.name ?? (cursor.word || cursor.lists.at(-1)?.before[0]);
  if (name === undefined) return undefined;
  const scope = line ? state.scope : scopeAfter(text.slice(rest), state.scope);
  const entry = scope.symbol(name) ?? scope.sort(name) ?? scope.weight(name);
  const topic = entry ? describeEntry(entry) : builtInTopics(magicEntries()).find((it) => it.name === name);
  if (!topic) return undefined;
  const found = { usage: topic.usage, doc: topic.doc, declaredIn: entry?.span?.source.name };
  if (entry?.kind === "oracle") {
    return {
      ...found,
      oracle: recordOf({ symbol: entry.symbol, assumptions: saidBy(services.registry.store(entry.symbol)) }),
    };
  }
  const solution = entry?.kind === "synth-fun" && state.scope.solutions.get(entry.symbol);
  return solution ? { ...found, usage: printDefinition(name, solution), doc: "A synthesized function." } : found;
}

/** The body of a cell magic is complete once a blank line ends it, as in IPython. */
export function isComplete(text: string): Completeness {
  const { lines, rest } = magicsOf({ name: THIS_CELL, text });
  if (lines.at(-1)?.name.startsWith("%%")) {
    return /\n[ \t]*(\r?\n[ \t]*)$|\S.*\n[ \t]+$/.test(text.slice(rest))
      ? { status: "complete" }
      : { status: "incomplete", indent: "" };
  }
  const { status, depth } = completeness(text.slice(rest));
  return status === "incomplete" ? { status, indent: "  ".repeat(depth) } : { status };
}

function saidBy(store: Store | undefined): Assumption[] {
  return store ? [...store.assumptions, ...store.doubted.values()] : [];
}

/** With what the cell itself declares, as far as it can be read. */
function scopeAfter(text: string, scope: Scope): Scope {
  try {
    for (const form of read({ name: THIS_CELL, text })) scope = elaborate(form, scope).scope;
  } catch {
    // Unfinished text is what completion expects.
  }
  return scope;
}

function candidatesAt({ lists, word }: Cursor, state: State): Completion[] {
  const before = lists.at(-1)?.before ?? [];
  const [command, keyword] = lists.length === 1 ? before : [];
  if (command === "set-option" || command === "get-option") {
    if (keyword)
      return named(isOption(keyword) ? (optionTable[keyword].type.choices ?? []) : ["true", "false"], "keyword");
    return [...offered(groups.options(), "property"), ...named(Object.keys(standardOptions), "property")];
  }
  const declared = state.scope.entries().map(describeEntry);
  const names = declared.map(({ name, type, usage }) => ({ text: printSymbol(name), type, signature: usage }));
  const operators = [...offered(groups.operators(), "function"), ...named(BINDERS, "keyword")];
  if (lists.length === 1 && before.length === 0)
    return [...offered(groups.commands(), "keyword"), ...names, ...operators];
  if (lists.length === 0)
    return [...names, ...(word ? offered(groups.commands(), "keyword") : offered(magicEntries(), "magic"))];
  const sorts = offered(groups.sorts(), "class");
  if (!command?.includes("oracle")) return [...names, ...sorts, ...operators];
  const exported = codeIn(state.modules).flatMap(({ functions }) => functions);
  return [...named(exported, "function"), ...offered(groups["built-ins"](), "function"), ...names, ...sorts];
}

function completeMagic(typed: string, offset: number, state: State, services: Services): Completions {
  const path = /^(?:%load|%export|%assumptions\s+(?:save|load))\s+["']?(.*)$/.exec(typed)?.[1];
  if (path !== undefined) return completePath(path, offset, services);
  const [magic, ...words] = typed.split(/\s+/);
  const oracles = oraclesDeclaredIn(state).map(({ symbol }) => symbol.name);
  const word = words.at(-1) ?? magic;
  if (words.length === 0) return matching(word, offset, offered(magicEntries(), "magic"));
  if (magic === "%help")
    return matching(word, offset, [
      ...named(helpTopics(), "keyword"),
      ...offered(builtInTopics(magicEntries()), "keyword"),
    ]);
  const choices = [
    ...named(words.length === 1 ? [...assumptionActions.keys()] : [], "keyword"),
    ...named(oracles, "function"),
  ];
  return matching(word, offset, magic === "%assumptions" ? choices : []);
}

function completePath(typed: string, offset: number, services: Services): Completions {
  const base = typed.replace(/^.*[\\/]/, "");
  try {
    const names = services.platform.files.list(services.pathOf(typed.slice(0, typed.length - base.length)));
    return matching(base, offset, named(names.filter((name) => base || !name.startsWith(".")).sort(), "path"));
  } catch {
    return matching(base, offset, []);
  }
}

function matching(typed: string, end: number, candidates: readonly Completion[]): Completions {
  const matches = new Map<string, Completion>();
  for (const candidate of candidates) {
    const fits = candidate.text.startsWith(typed) || candidate.text.startsWith(`|${typed}`);
    if (fits && !matches.has(candidate.text)) matches.set(candidate.text, candidate);
  }
  return { start: end - typed.length, end, matches: [...matches.values()] };
}

function offered(topics: readonly Topic[], type: Completion["type"]): Completion[] {
  return topics.map(({ name, usage }) => ({ text: name, type, signature: usage }));
}

function named(names: readonly string[], type: Completion["type"]): Completion[] {
  return names.map((text) => ({ text, type }));
}
