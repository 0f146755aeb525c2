import type { Command, CommandOf } from "../../language/commands/actions.js";
import type { Extensions } from "../../language/elaborate.js";
import { Scope } from "../../language/scope.js";
import type { SmtoAnswer } from "../../smto/problem.js";
import { printSExpr, type SExpr } from "../../syntax/sexpr.js";
import type { Candidate, SynthesisAnswer } from "../../synthesis/problem.js";
import { append, type Chain } from "./chain.js";
import type { Module } from "./module.js";
import { withOption, type Options } from "./options.js";

/** What a query is asked of. */
export interface Situation {
  readonly scope: Scope;
  readonly frame: Frame;
  readonly options: Options;
  readonly modules: Chain<Module>;
}

/** All that a command can see. It never changes, so the state after each cell is kept at no cost. */
export interface State extends Situation {
  /** The commands beyond those of the language. */
  readonly extensions: Extensions;
  /** The frames that `pop` goes back to. */
  readonly pushed: Chain<Frame>;
  /** What `(set-info :status …)` says that the next query will answer. */
  readonly status?: string;
  readonly lastCheck?: Check;
  readonly lastSynthesis?: Synthesis;
  readonly lastQuery?: Query;
  /** What `%undo` goes back to, and the name of the cell that it drops. */
  readonly undo?: { readonly state: State; readonly cell: string };
}

/** What is in force at one level of the assertion stack. Lemmas and free interfaces bear on both kinds of query. */
export interface Frame {
  readonly declarations: Chain<Command>;
  /** What `check-sat` sees. */
  readonly assertions: Chain<Assertion>;
  /** What `check-synth` sees. */
  readonly specification: Chain<Requirement>;
}

type Shared = "assert-lemma" | "oracle-interface";

export type Assertion = CommandOf<"assert" | "assert-soft" | "minimize" | "maximize" | Shared>;

export type Requirement = CommandOf<"synth-fun" | "constraint" | "assume" | Shared>;

export type SynthesisCommand = CommandOf<"check-synth" | "check-synth-next" | "optimize-synth">;

export type QueryCommand = CommandOf<"check-sat"> | SynthesisCommand;

/** What became of a query when its cell ran. It has no answer while it waits for `%step`. */
export interface Outcome<Answer = SmtoAnswer | SynthesisAnswer> {
  answer?: Answer;
}

interface Asked<C extends QueryCommand, Answer> {
  readonly command: C;
  readonly at: Situation;
  /** Missing if the cells above have changed since the query ran. */
  readonly outcome?: Outcome<Answer>;
}

export type Check = Asked<CommandOf<"check-sat">, SmtoAnswer>;

export interface Synthesis extends Asked<SynthesisCommand, SynthesisAnswer> {
  /** The solutions that `check-synth-next` must not repeat. */
  readonly excluded: readonly Candidate[];
}

export type Query = Check | Synthesis;

const EMPTY: Frame = { declarations: undefined, assertions: undefined, specification: undefined };

export function initialState(options: Options, extensions: Extensions): State {
  return { scope: Scope.empty(), frame: EMPTY, pushed: undefined, options, modules: undefined, extensions };
}

/** The state after a command that asks nothing. Its effect on the scope is already there. */
export function advance(state: State, command: Command, initial: State): State {
  const { frame } = state;
  switch (command.kind) {
    case "declare-fun":
    case "declare-var":
    case "declare-oracle-fun":
    case "declare-sort":
    case "declare-datatypes":
    case "declare-weight":
    case "define-fun":
    case "define-sort":
      return { ...state, frame: { ...frame, declarations: append(frame.declarations, command) } };
    case "assert":
    case "assert-soft":
    case "minimize":
    case "maximize":
      return asserting(state, command);
    case "synth-fun":
    case "constraint":
    case "assume":
      return requiring(state, command);
    case "assert-lemma":
    case "oracle-interface":
      return requiring(asserting(state, command), command);
    case "push":
      return {
        ...state,
        pushed: Array<Frame>(command.levels)
          .fill(frame)
          .reduce(append<Frame>, state.pushed),
      };
    case "pop":
      return popped(state, command.levels);
    case "reset":
      return { ...initial, modules: state.modules };
    case "reset-assertions":
      return { ...state, pushed: undefined, frame: { ...EMPTY, declarations: popped(state).frame.declarations } };
    case "set-info":
      return command.keyword === ":status" ? { ...state, status: settingText(command.value) } : state;
    case "set-option": {
      const { keyword, value, span } = command;
      return { ...state, options: withOption(state.options, keyword, settingText(value), value ?? span) };
    }
    default:
      return state;
  }
}

export function settingText(value: SExpr | undefined): string | undefined {
  return value?.kind === "list" ? printSExpr(value) : value?.text;
}

/** Whether the cells below would see any difference, models and solutions apart. */
export function differs(a: State, b: State): boolean {
  return (["frame", "pushed", "options", "modules"] as const).some((part) => a[part] !== b[part]);
}

function asserting(state: State, command: Assertion): State {
  return { ...state, frame: { ...state.frame, assertions: append(state.frame.assertions, command) } };
}

function requiring(state: State, command: Requirement): State {
  return { ...state, frame: { ...state.frame, specification: append(state.frame.specification, command) } };
}

function popped(state: State, levels = Infinity): State {
  let { frame, pushed } = state;
  for (let i = 0; i < levels && pushed; i++) [frame, pushed] = [pushed.last, pushed.rest];
  if (state.scope.globalDeclarations) frame = { ...frame, declarations: state.frame.declarations };
  return { ...state, frame, pushed };
}
