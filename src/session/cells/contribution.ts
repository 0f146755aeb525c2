// What a cell did, kept so that it can be checked again under other cells without running anything.
import { elaborate } from "../../language/elaborate.js";
import { readTerm } from "../../language/terms/terms.js";
import { Diagnostic, type Source, type Span } from "../../support/diagnostic.js";
import { hash } from "../../support/hash.js";
import { read } from "../../syntax/reader.js";
import { printTerm } from "../../terms/printing/print.js";
import type { Term } from "../../terms/term.js";
import { faultOf } from "../fault.js";
import type { Fault } from "../outputs.js";
import { append } from "../state/chain.js";
import { sortOfConstant, usingConstants, withConstant } from "../state/constants.js";
import type { Module } from "../state/module.js";
import { isQuery, queryOf, withQuery } from "../state/queries.js";
import { advance, differs, type Outcome, type State } from "../state/state.js";

/** What a cell comes to, given the state above it. */
export interface Contribution {
  readonly before: State;
  readonly after: State;
  /** A hash of what it changes for the cells below; 0 if nothing. */
  readonly effect: number;
  /** Why it contributes nothing. */
  readonly fault?: Fault;
}

export interface Recording {
  readonly parts: readonly Part[];
  /** A failure that checking again cannot clear, such as an oracle's. */
  readonly fault?: Fault;
}

export type Part = Commands | Program | Setting | { readonly kind: "undo" | "reset" | "step" | "check" };

/** Users' code, as it last ran. */
export interface Program {
  readonly kind: "module";
  readonly module: Module;
  /** From `smto.add`. */
  readonly added: readonly Commands[];
  readonly fault?: Fault;
  /** If it failed, or asked the solver something: a hash of what that depended on. */
  readonly ranUnder?: number;
}

/** From `%set`. */
export interface Setting {
  readonly kind: "set";
  readonly name: string;
  readonly value: Source;
  readonly span: Span;
}

export interface Commands {
  readonly kind: "commands";
  source: Source;
  /** One for each query, in order. */
  readonly outcomes: Outcome[];
  /** How many of its forms count, if it was interrupted. */
  limit?: number;
  /** Names that have these values in it alone. */
  readonly constants?: ReadonlyMap<string, Term>;
}

export function hasQuery({ parts }: Recording): boolean {
  return parts.some((part) => part.kind === "step" || (part.kind === "commands" && part.outcomes.length > 0));
}

/** `current` says that the cells above are as they were when it ran, so that its answers still hold. */
export function replay(
  cell: { readonly name: string; readonly recording: Recording },
  before: State,
  initial: State,
  current: boolean,
): Contribution {
  const { name, recording } = cell;
  if (recording.fault) return failure(before, recording.fault);
  try {
    const after = recording.parts.reduce((state, part) => applyPart(state, part, initial, current), before);
    return contributionOf(name, recording, before, after);
  } catch (error) {
    return failure(before, faultOf(error));
  }
}

export function applyPart(state: State, part: Part, initial: State, current: boolean): State {
  switch (part.kind) {
    case "commands":
      return part.constants?.size
        ? usingConstants(state, part.constants, (bound) => applyCommands(bound, part, initial, current))
        : applyCommands(state, part, initial, current);
    case "module":
      if (part.fault) throw new Diagnostic(part.fault.code, part.fault.message, part.fault);
      state = { ...state, modules: append(state.modules, part.module) };
      return part.added.reduce((before, added) => applyPart(before, added, initial, current), state);
    case "set":
      return applySetting(state, part);
    case "undo":
      return state.undo?.state ?? state;
    case "reset":
      return initial;
    case "check":
      return state;
    case "step":
      return state.lastQuery ? withQuery(state, state.lastQuery) : state;
  }
}

export function failure(before: State, fault: Fault): Contribution {
  return { before, after: before, effect: 0, fault };
}

export function contributionOf(name: string, { parts }: Recording, before: State, after: State): Contribution {
  const changes = differs(before, after);
  const solves = before.scope.solutions !== after.scope.solutions;
  if (!changes && !solves) return { before, after, effect: 0 };
  const bodies = solves ? [...after.scope.solutions.values()].map((body) => printTerm(body, { share: true })) : [];
  const effect = hash([...parts.flatMap((part) => [part.kind, identityOf(part)]), ...bodies]) || 1;
  const onlyUndoes = parts.some(({ kind }) => kind === "undo") && after.undo !== before.undo;
  const undoable = changes && !onlyUndoes;
  return { before, after: undoable ? { ...after, undo: { state: before, cell: name } } : after, effect };
}

function identityOf(part: Part): string {
  switch (part.kind) {
    case "commands":
      return [
        part.limit,
        part.source.text,
        ...[...(part.constants ?? [])].map(([name, it]) => name + printTerm(it)),
      ].join(" ");
    case "module":
      return [part.module.identity, ...part.added.map(identityOf)].join(" ");
    default:
      return part.kind === "set" ? `${part.name} ${part.value.text}` : "";
  }
}

function applySetting(state: State, { name, value, span }: Setting): State {
  const [form, surplus] = read(value);
  if (!form || surplus) throw new Diagnostic("bad-magic", "This magic is written %set NAME TERM.", { span });
  return withConstant(state, name, readTerm(form, state.scope, sortOfConstant(name, state.scope)), span);
}

function applyCommands(state: State, { source, outcomes, limit }: Commands, initial: State, current: boolean): State {
  const forms = read(source);
  for (let done = 0, queries = 0; done !== limit; done++) {
    const form = forms.next();
    if (form.done) break;
    const { commands, scope } = elaborate(form.value, state.scope, state.extensions);
    if (scope !== state.scope) state = { ...state, scope };
    for (const command of commands) {
      if (command.kind === "exit") return state;
      if (!isQuery(command)) state = advance(state, command, initial);
      else state = withQuery(state, queryOf(state, command, current ? outcomes[queries++] : undefined));
    }
  }
  return state;
}
