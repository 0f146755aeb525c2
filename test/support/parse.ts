// Terms and problems from text, so that a test can be written in SMT-LIB.
import type { Command, CommandOf } from "../../src/language/commands/actions.js";
import { elaborateAll } from "../../src/language/elaborate.js";
import type { Scope } from "../../src/language/scope.js";
import { readSort } from "../../src/language/sorts.js";
import { readTerm } from "../../src/language/terms/terms.js";
import type { OracleFunction, OracleInterface } from "../../src/oracles/oracle.js";
import type { SmtoProblem } from "../../src/smto/problem.js";
import { read, type SExpr } from "../../src/syntax/reader.js";
import type { SynthesisProblem } from "../../src/synthesis/problem.js";
import type { SynthFun } from "../../src/terms/grammar.js";
import type { Sort } from "../../src/terms/sort.js";
import type { Term, Variable } from "../../src/terms/term.js";

export interface Script {
  readonly commands: readonly Command[];
  readonly scope: Scope;
  /** Reads a term after the script's declarations. */
  readonly term: (text: string) => Term;
  readonly symbol: (name: string) => Variable;
  readonly fun: (name: string) => SynthFun;
}

/** Supplies what answers the script's oracles. */
export interface Bindings {
  function?(command: CommandOf<"declare-oracle-fun">): OracleFunction;
  interface?(command: CommandOf<"oracle-interface">): OracleInterface;
}

export function sexpr(text: string): SExpr {
  const forms = [...read({ name: "test", text })];
  if (forms.length !== 1) throw new Error(`expected one form, but found ${forms.length}`);
  return forms[0];
}

export function script(text: string): Script {
  const { commands, scope } = elaborateAll({ name: "test", text });
  return {
    commands,
    scope,
    term: (written) => readTerm(sexpr(written), scope),
    symbol(name) {
      const entry = scope.symbol(name);
      return entry && "symbol" in entry && entry.symbol.kind === "variable" ? entry.symbol : missing(name);
    },
    fun: (name) => scope.synthFuns().find(({ symbol }) => symbol.name === name) ?? missing(name),
  };
}

export function term(text: string, declarations = ""): Term {
  return script(declarations).term(text);
}

export function sort(text: string, declarations = ""): Sort {
  return readSort(sexpr(text), script(declarations).scope);
}

/** All that the text asserts, whatever it pushes and pops. */
export function smtoProblem(text: string, bindings: Bindings = {}): SmtoProblem & Script {
  const parsed = script(text);
  const objectives = only(parsed, "minimize", "maximize").map(({ kind, term }) => ({ goal: kind, term }));
  return {
    ...parsed,
    ...oraclesOf(parsed, bindings),
    assertions: only(parsed, "assert").map(({ term }) => term),
    objectives: objectives.length > 0 ? objectives : undefined,
  };
}

export function synthesisProblem(text: string, bindings: Bindings = {}): SynthesisProblem & Script {
  const parsed = script(text);
  return {
    ...parsed,
    ...oraclesOf(parsed, bindings),
    functions: only(parsed, "synth-fun").map(({ fun }) => fun),
    variables: only(parsed, "declare-var", "declare-fun").map(({ symbol }) => symbol),
    assumptions: only(parsed, "assume").map(({ term }) => term),
    constraints: only(parsed, "constraint").map(({ term }) => term),
    weights: parsed.scope.weightSymbols(),
    objectives: only(parsed, "optimize-synth").at(-1)?.objectives,
  };
}

function oraclesOf(parsed: Script, bindings: Bindings): Pick<SynthesisProblem, "oracles" | "interfaces" | "lemmas"> {
  const functions = only(parsed, "declare-oracle-fun").map((c) => bindings.function?.(c) ?? missing(c.symbol.name));
  return {
    oracles: new Map(functions.map((oracle) => [oracle.symbol, oracle])),
    interfaces: only(parsed, "oracle-interface").map((c) => bindings.interface?.(c) ?? missing(c.name)),
    lemmas: only(parsed, "assert-lemma").map(({ name, formula }) => ({ name, formula })),
  };
}

function only<K extends Command["kind"]>({ commands }: Script, ...kinds: K[]): CommandOf<K>[] {
  return commands.filter((command): command is CommandOf<K> => kinds.includes(command.kind as K));
}

function missing(name: string): never {
  throw new Error(`the test does not supply ${name}`);
}
