// What solvers say, as terms and reasons.
import { readModel, readReply, readValue, scopeOf } from "../language/replies.js";
import type { Scope } from "../language/scope.js";
import { Diagnostic } from "../support/diagnostic.js";
import { read } from "../syntax/reader.js";
import { excerpt, isSymbol, type SExpr } from "../syntax/sexpr.js";
import { and, or } from "../terms/build.js";
import { reduce } from "../terms/evaluation/evaluate.js";
import { Bool, datatypeSort, uninterpretedSort, type Sort } from "../terms/sort.js";
import { isApply, valueTerm, type Defined, type Term, type Variable } from "../terms/term.js";
import { expand, rewrite } from "../terms/traverse.js";
import { defaultTerm } from "../terms/values/values.js";
import type { Declarations } from "./declarations.js";
import { OUT_OF_MEMORY, SolverFailure } from "./process.js";

/** A reply that cannot be read is the solver's fault, and not a fault in the user's text. */
function reading<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Diagnostic)) throw error;
    throw new SolverFailure(`the solver's reply cannot be read: ${error.message.replace(/\.$/, "")}`);
  }
}

export function formsOf(reply: string): SExpr[] {
  return reading(() => [...read({ name: "the solver's reply", text: reply })]);
}

export function itemsOf(sexpr: SExpr | undefined): readonly SExpr[] {
  if (sexpr?.kind === "list") return sexpr.items;
  throw new SolverFailure(`the solver's reply lacks a list${sexpr ? ` at ${excerpt(sexpr)}` : ""}`);
}

/** The reply to `(get-info :reason-unknown)`, for people. */
export function reasonOf(reply: string): string {
  const reason = /:reason-unknown\s+"?([^]*?)"?\s*\)\s*$/.exec(reply)?.[1].replace(/\s+/g, " ");
  if (!reason || reason === "unknown") return "the solver gave up";
  const beyond = /incomplete (?:\(theory )?([\w-]+)/.exec(reason)?.[1];
  if (beyond) return `the solver gave up, as it is incomplete for this use of ${beyond}`;
  return /memory|memout/.test(reason) ? OUT_OF_MEMORY : reason.replace(/^\((.*)\)$/, "$1");
}

/** Whether a value of this sort may be given in terms of the model's functions. */
export function needsDefinitions(sort: Sort): boolean {
  return ["Function", "Array", "Datatype", "Seq"].includes(sort.kind);
}

/** Inside a function or a datatype, Z3 may spell a string out character by character. */
function withWholeStrings(root: Term): Term {
  return rewrite(root, (term) =>
    isApply(term, "str.++") && term.args.every(({ kind }) => kind === "literal") ? reduce(term) : term,
  );
}

/** Reads replies over what a solver has been told of, and over its `(get-model)` if that is given. */
export class Replies {
  private knownScope?: Scope;
  private readonly definitions?: ReadonlyMap<string, Term>;

  constructor(
    private readonly declarations: Declarations,
    model?: SExpr,
  ) {
    const wanted = declarations.variables
      .filter(({ sort }) => needsDefinitions(sort))
      .map((it) => declarations.nameOf(it));
    this.definitions = model && reading(() => readModel(model, this.scope, wanted));
  }

  /** The value of `term`, for which `get-value` gave `sexpr`. */
  value(term: Term, sexpr: SExpr): Term {
    const { sort } = term;
    if (needsDefinitions(sort)) return this.definition(term) ?? this.term(sexpr, sort);
    try {
      return valueTerm(readValue(sexpr, sort), sort);
    } catch (error) {
      if (!(error instanceof Diagnostic)) throw error;
      return this.term(sexpr, sort);
    }
  }

  /** A function that the model leaves out may be any. */
  functionValue(term: Term): Term {
    if (term.kind !== "variable") return term;
    return this.definition(term) ?? defaultTerm(term.sort);
  }

  term(sexpr: SExpr, sort: Sort): Term {
    return reading(() => withWholeStrings(expand(readReply(sexpr, this.scope, sort))));
  }

  /** The formula that `(goals (goal FORMULA... :precision precise ...)...)` stands for. */
  goals(reply: SExpr): Term {
    const formula = (goal: SExpr): Term => {
      const items = itemsOf(goal);
      const end = items.findIndex((item) => item.kind === "keyword");
      if (!isSymbol(items[end + 1], "precise")) throw new SolverFailure("the solver only approximated the formula");
      return and(items.slice(1, end).map((item) => this.term(item, Bool)));
    };
    return or(itemsOf(reply).slice(1).map(formula));
  }

  private definition(term: Term): Term | undefined {
    const definition = term.kind === "variable" ? this.definitions?.get(this.declarations.nameOf(term)) : undefined;
    return definition && withWholeStrings(definition);
  }

  private get scope(): Scope {
    if (this.knownScope) return this.knownScope;
    const symbols: (Variable | Defined)[] = [];
    const sorts: Sort[] = [];
    for (const item of this.declarations.items) {
      if (typeof item === "string") sorts.push(uninterpretedSort(item));
      else if (!("kind" in item)) sorts.push(datatypeSort(item, item.parameters));
      else if (item.kind === "variable" || item.kind === "defined") symbols.push(item);
    }
    return (this.knownScope = scopeOf(symbols, { sorts, nameOf: (symbol) => this.declarations.nameOf(symbol) }));
  }
}
