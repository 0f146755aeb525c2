// A query as SMT-LIB commands.
import { app, eq } from "../terms/build.js";
import { printSymbol } from "../terms/printing/print.js";
import { Bool } from "../terms/sort.js";
import { isApply, type Term, type Variable } from "../terms/term.js";
import { auxiliary } from "./auxiliary.js";
import { withOneNaN } from "./nan.js";
import { SolverFailure, type Backend } from "./process.js";
import type { Query } from "./solver.js";
import type { AssertionStack } from "./stack.js";

/** In megabytes. Two solvers and their parent stay under 2 GB. */
const Z3_MEMORY = 750;

const standIns = new WeakMap<Term, Variable>();

/** A constant of our own that stands for a term. It is always the same one, so that its definition stays asserted. */
function standIn(term: Term): Variable {
  const known = standIns.get(term) ?? auxiliary(term.sort);
  standIns.set(term, known);
  return known;
}

/** An assertion that says nothing, but has the symbols of a term declared. */
export function mention(term: Term): Term {
  return app("=", term, term);
}

/** What is assumed in place of a term, as solvers take only Boolean constants and their negations. */
export function literalFor(assumption: Term): Term {
  const atom = isApply(assumption, "not") ? assumption.args[0] : assumption;
  return atom.kind === "variable" && atom.sort === Bool ? assumption : standIn(assumption);
}

function support(assumption: Term): Term {
  const literal = literalFor(assumption);
  return literal === assumption ? mention(literal) : eq(literal, assumption);
}

/** Z3's parameters as commands. */
export function parametersOf({ parameters = {} }: Pick<Query, "parameters">, { isZ3 }: Backend): string {
  const entries = isZ3 ? Object.entries({ memory_max_size: Z3_MEMORY, ...parameters }) : [];
  const text = (value: string | number | boolean): string =>
    typeof value === "string" ? printSymbol(value) : String(value);
  return entries.map(([name, value]) => `(set-option :${name} ${text(value)})\n`).join("");
}

export function preambleOf(query: Query, backend: Backend): string {
  // Z3 chooses its tactics best with no logic, and other solvers are slowed by tracking cores.
  const logic = query.logic ?? (backend.isZ3 ? undefined : "ALL");
  return (
    "(set-option :print-success false)(set-option :produce-models true)\n" +
    (backend.isZ3 || query.assuming?.length ? "(set-option :produce-unsat-assumptions true)\n" : "") +
    parametersOf(query, backend) +
    (logic ? `(set-logic ${logic})\n` : "")
  );
}

/** Brings the stack to the query's assertions, and checks them. */
export function checkScript(query: Query, stack: AssertionStack, backend: Backend): string {
  const { assuming = [], objectives = [] } = query;
  if (!backend.isZ3 && (objectives.length > 0 || query.logic)) {
    throw new SolverFailure(`only Z3 can ${query.logic ? "solve Horn clauses" : "optimize"}`);
  }
  const stated = [...query.assertions, ...assuming.map(support)];
  const assertions = backend.isZ3 ? stated.map(withOneNaN) : stated;
  const preamble = preambleOf(query, backend);
  const afresh = query.oneShot || query.logic || objectives.length > 0;
  const setup = afresh ? stack.fromScratch(preamble, assertions) : stack.incrementally(preamble, assertions);
  const { declarations } = stack;
  const goals = objectives.map(({ goal, term }) => declarations.commands(goal, [term])).join("");
  const literals = assuming.map((assumption) => declarations.print(literalFor(assumption)));
  return setup + goals + (literals.length > 0 ? `(check-sat-assuming (${literals.join(" ")}))` : "(check-sat)");
}
