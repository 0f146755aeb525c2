// Reading the terms with holes that a syntactic oracle returns as text.
import { Scope } from "../../language/scope.js";
import { elaborateTerm } from "../../language/terms/terms.js";
import { Diagnostic } from "../../support/diagnostic.js";
import { read } from "../../syntax/reader.js";
import { isSymbol, type SExpr } from "../../syntax/sexpr.js";
import type { SynthFun } from "../../terms/grammar.js";
import { Bool, Int, type Sort } from "../../terms/sort.js";
import { fresh, type Term, type Variable } from "../../terms/term.js";
import { freeVariables, subterms } from "../../terms/traverse.js";

const KNOBS = {
  /** The holes of one term may take their sorts in at most so many ways. */
  readings: 4096,
  /** Levels of parentheses. */
  depth: 200,
};

/** No symbol that can be written holds a bar. */
const HOLE = "|hole ";

export interface Reading {
  readonly term: Term;
  readonly holes: readonly Variable[];
}

/**
 * One reading for each way to give the holes sorts that makes the term well sorted, and of `sort` if that is given.
 * Throws a Diagnostic if there is none.
 */
export function readPatterns(text: string, fun: SynthFun, scope: Scope | undefined, sort?: Sort): Reading[] {
  const forms = [...read({ name: "the oracle's term", text })];
  if (forms.length !== 1) throw new Diagnostic("malformed", `It holds ${forms.length} terms, where one is wanted.`);
  const reader = new PatternReader(fun, scope ?? Scope.empty());
  const form = reader.withNamedHoles(forms[0]);
  const readings = reader.readingsOf(form, reader.choicesFor(form), sort);
  const allowed = new Set<Term>([...fun.parameters, ...freeVariables(termsOfRules(fun))]);
  const stray = [...freeVariables(readings[0].term)].find((v) => !allowed.has(v) && !readings[0].holes.includes(v));
  if (stray) throw new Diagnostic("unknown-symbol", `${stray.name} is no parameter of ${fun.symbol.name}.`);
  return readings;
}

class PatternReader {
  private readonly sorts: readonly Sort[];
  private count = 0;

  constructor(
    private readonly fun: SynthFun,
    private readonly scope: Scope,
  ) {
    const used = subterms([...fun.parameters, ...termsOfRules(fun)]).map(({ sort }) => sort);
    this.sorts = [...new Set([fun.result, ...used.filter(({ kind }) => kind !== "Function"), Bool, Int])];
  }

  /** An underscore at the head of a list starts an indexed name, as in (_ bv1 8), and is no hole. */
  withNamedHoles(form: SExpr, depth = 0): SExpr {
    if (form.kind !== "list") return isSymbol(form, "_") ? { ...form, text: `${HOLE}${this.count++}` } : form;
    if (depth > KNOBS.depth) throw new Diagnostic("limit", `It is nested more than ${KNOBS.depth} deep.`);
    if (isSymbol(form.items[0], "_")) return form;
    return {
      ...form,
      items: form.items.map((item, i) =>
        i === 0 && item.kind !== "list" ? item : this.withNamedHoles(item, depth + 1),
      ),
    };
  }

  /** The ways to give sorts to the holes of a form. Each operand is tried alone first, which keeps them few. */
  choicesFor(form: SExpr, isOperand = false): Variable[][] {
    if (form.kind !== "list")
      return form.text.startsWith(HOLE) ? this.sorts.map((sort) => [fresh(form.text, sort)]) : [[]];
    let choices: Variable[][] = [[]];
    for (const [i, item] of form.items.entries()) {
      const own = this.choicesFor(item, i > 0);
      if (choices.length * own.length > KNOBS.readings) throw new Diagnostic("limit", "It has too many holes.");
      choices = choices.flatMap((earlier) => own.map((holes) => [...earlier, ...holes]));
    }
    const fitting =
      isOperand && choices.length > 1 ? choices.filter((holes) => "term" in this.attempt(form, holes)) : [];
    return fitting.length > 0 ? fitting : choices;
  }

  readingsOf(form: SExpr, choices: readonly Variable[][], sort?: Sort): Reading[] {
    const attempts = choices.map((holes) => this.attempt(form, holes, sort));
    const readings = attempts.filter((attempt) => "term" in attempt);
    if (readings.length === 0) throw attempts[0];
    return readings;
  }

  private attempt(form: SExpr, holes: readonly Variable[], sort?: Sort): Reading | Diagnostic {
    try {
      const options = { variables: [...this.fun.parameters, ...holes], keepMacros: true, sort, role: "A suggestion" };
      return { term: elaborateTerm(form, this.scope, options).term, holes };
    } catch (error) {
      if (!(error instanceof Diagnostic)) throw error;
      return new Diagnostic(error.code, error.message.replaceAll(/\|*hole \d+\|?/g, "_"));
    }
  }
}

function termsOfRules({ grammar }: SynthFun): Term[] {
  return (grammar?.nonterminals ?? []).flatMap(({ symbol, rules }) => [
    symbol,
    ...rules.flatMap((rule) => (rule.kind === "term" ? rule.term : [])),
  ]);
}
