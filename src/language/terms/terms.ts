// S-expressions to well-sorted terms. The reader's stack is on the heap, so depth is no danger.
import { checkLimit } from "../../syntax/limits.js";
import { headOf, spanOf, type Atom, type List, type SExpr } from "../../syntax/sexpr.js";
import { operator } from "../../terms/operators.js";
import { Bool, type Sort } from "../../terms/sort.js";
import { apply, bind, call, defined, fresh, lambda, type Binder, type Term, type Variable } from "../../terms/term.js";
import { INDETERMINATE } from "../../terms/theories/unmodelled.js";
import { run, type Deep } from "../../terms/trampoline.js";
import { freeVariables, subterms } from "../../terms/traverse.js";
import type { Scope } from "../scope.js";
import { attributesOf, checkDistinct, fail, listOf, symbolOf, tupleOf, unexpected, valueOf } from "../shapes.js";
import { checkSort, readSort, readSortedVariables } from "../sorts.js";
import { applyOperator, expectSort } from "./application.js";
import { isOpen } from "./coercion.js";
import { Environment, isApplicable, isIdentifier, type Resolver } from "./identifiers.js";
import { readLiteral } from "./literals.js";
import { expandMacros } from "./macros.js";
import { readCases } from "./match.js";

export interface TermOptions {
  /** The sort that the term must have. */
  readonly sort?: Sort;
  /** What the term is, for the message if it has another sort: "An assertion". */
  readonly role?: string;
  /** In scope by their names. Later ones hide earlier ones. */
  readonly variables?: readonly Variable[];
  /** Leaves macros as they are written. */
  readonly keepMacros?: boolean;
  readonly holes?: Holes;
  readonly resolve?: Resolver;
  /** The name of the macro whose body this is. */
  readonly defining?: string;
}

/** The places of nonterminals in a grammar's rule. A `let` must not copy one, as each copy would be filled apart. */
interface Holes {
  /** What a name stands for at this place, where these names are bound around it. */
  open(leaf: Term, place: SExpr, bound: readonly string[]): Term;
  has(term: Term): boolean;
}

/** A term with its macros expanded. */
export function readTerm(sexpr: SExpr, scope: Scope, sort?: Sort): Term {
  return elaborateTerm(sexpr, scope, { sort }).term;
}

/** Also gives the scope with the names that the term introduces. */
export function elaborateTerm(sexpr: SExpr, scope: Scope, options: TermOptions): { term: Term; scope: Scope } {
  const environment = new Environment(scope, options.resolve);
  for (const bound of options.variables ?? []) environment.locals.set(bound.name, bound);
  const found = run(new TermReader(environment, options).term(sexpr));
  const term = options.sort ? expectSort(found, options.sort, sexpr, options.role) : found;
  checkSettled(term, environment);
  const expands = environment.needsExpansion && !options.keepMacros;
  return { term: expands ? expandMacros(term, sexpr) : term, scope: environment.scope };
}

function checkSettled(term: Term, { unsettled }: Environment): void {
  if (!unsettled || !subterms(term).some(({ sort }) => isOpen(sort))) return;
  const { text } = unsettled;
  fail(unsettled, "ambiguous", `The sort of ${text} is not clear here.`, `Give it in full: (as ${text} SORT).`);
}

function isCompound(sexpr: SExpr): sexpr is List {
  return sexpr.kind === "list" && !isIdentifier(sexpr);
}

const NONE: readonly never[] = [];

class TermReader {
  /** The variables that are bound around the current subterm. */
  private readonly bound: (readonly Variable[])[];

  constructor(
    private readonly environment: Environment,
    private readonly options: TermOptions,
  ) {
    this.bound = options.variables?.length ? [options.variables] : [];
  }

  *term(sexpr: SExpr): Deep<Term> {
    return isCompound(sexpr) ? yield this.compound(sexpr) : this.leaf(sexpr);
  }

  private compound(sexpr: List): Deep<Term> {
    const head = headOf(sexpr);
    switch (head) {
      case "let":
        return this.let(sexpr);
      case "forall":
      case "exists":
        return this.binder(head, sexpr);
      case "lambda":
        return this.isUsersLambda(sexpr) ? this.application(sexpr) : this.binder(head, sexpr);
      case "!":
        return this.annotated(sexpr);
      case "root-obj":
        return this.root(sexpr);
      case "match":
        return this.environment.scope.symbol(head) ? this.application(sexpr) : this.match(sexpr);
      default:
        return this.application(sexpr);
    }
  }

  /** Before SMT-LIB 2.7, lambda is a name like any other. A list of sorted variables is never a term. */
  private isUsersLambda({ items }: List): boolean {
    const { locals, scope } = this.environment;
    const list = items.at(1);
    const hasVariables = list?.kind === "list" && list.items.every((item) => item.kind === "list");
    return !hasVariables && (locals.has("lambda") || scope.symbol("lambda") !== undefined);
  }

  private leaf(sexpr: SExpr): Term {
    if (sexpr.kind !== "list" && sexpr.kind !== "symbol") return readLiteral(sexpr);
    const term = this.environment.apply(sexpr, { whole: sexpr, args: NONE, written: NONE });
    return this.options.holes?.open(term, sexpr, this.environment.boundNames) ?? term;
  }

  private *application(whole: List): Deep<Term> {
    const head = whole.items.at(0);
    if (!head) unexpected(whole, "a term", "Remove the empty parentheses.");
    const written = whole.items.slice(1);
    const callee = isIdentifier(head) ? undefined : yield this.term(head);
    if (callee && !isApplicable(callee)) {
      const extra = "Remove the extra parentheses. A function is applied as (f x), with its name inside them.";
      unexpected(head, "a function", written.length > 0 ? "An operator comes first, as in (+ 1 2)." : extra);
    }
    if (head.kind === "symbol") this.environment.checkHead(head, written, this.options.defining);
    const args: Term[] = [];
    for (const item of written) args.push(isCompound(item) ? yield this.compound(item) : this.leaf(item));
    if (!callee) return this.environment.apply(head, { whole, args, written });
    return this.environment.call(callee, { whole, name: "This function", indices: NONE, args, written });
  }

  /** SyGuS 1.0 gives each variable a sort: `(let ((x Int 1)) x)`. */
  private *let(whole: List): Deep<Term> {
    const usage = "Write (let ((NAME TERM)+) TERM).";
    const [, list, body] = tupleOf(whole, 3, "bindings and one body after let", usage);
    const names: Atom[] = [];
    const values: Term[] = [];
    for (const binding of listOf(list, "a list of bindings")) {
      const length = binding.kind === "list" && binding.items.length === 3 ? 3 : 2;
      const items = tupleOf(binding, length, "a name and a term, such as (x 1)", usage);
      names.push(symbolOf(items[0]));
      const value = yield this.term(items[length - 1]);
      values.push(length === 3 ? expectSort(value, readSort(items[1], this.environment.scope), items[2]) : value);
    }
    checkDistinct(names);
    const { holes } = this.options;
    const hasHoles = holes && subterms(values).some((term) => holes.has(term));
    const parameters = hasHoles ? values.map(({ sort }, i) => fresh(names[i].text, sort)) : undefined;
    const unbind = this.environment.bind(names.map(({ text }, i) => [text, (parameters ?? values)[i]]));
    const result = yield this.term(body);
    unbind();
    return parameters ? call(lambda(parameters, result), values) : result;
  }

  private *binder(binder: Binder["binder"], whole: List): Deep<Term> {
    const usage = `Write (${binder} ((NAME SORT)+) TERM).`;
    const [, list, written] = tupleOf(whole, 3, `variables and one body after ${binder}`, usage);
    const variables = readSortedVariables(list, this.environment.scope);
    checkLimit("binderNesting", this.bound.push(variables), whole);
    const unbind = this.environment.bind(variables.map((v) => [v.name, v]));
    const body = yield this.term(written);
    unbind();
    this.bound.pop();
    const term = bind(
      binder,
      variables,
      binder === "lambda" ? body : expectSort(body, Bool, written, `The body of ${binder}`),
    );
    checkSort(term.sort, whole);
    return term;
  }

  private *match(whole: List): Deep<Term> {
    if (whole.items.length < 3)
      unexpected(whole, "a term and cases after match", "Write (match TERM ((PATTERN TERM)+)).");
    const cases = readCases(yield this.term(whole.items[1]), whole.items, whole);
    const results: Term[] = [];
    for (const { bindings, body } of cases) {
      const unbind = this.environment.bind(bindings);
      results.push(yield this.term(body));
      unbind();
    }
    return results.reduceRight((otherwise, result, i) => {
      const { test, body } = cases[i];
      if (!test) return result;
      const args = [test, result, otherwise];
      const written = [whole, body, cases[i + 1].body];
      return applyOperator(operator("ite"), { whole, name: "match", indices: NONE, args, written });
    });
  }

  /** Z3's way to write an algebraic number. Its polynomial binds x. */
  private *root(whole: List): Deep<Term> {
    const unbind = this.environment.bind([["x", apply(INDETERMINATE, NONE)]]);
    const term = yield this.application(whole);
    unbind();
    return term;
  }

  /** Attributes other than `:named`, such as `:pattern`, are advice, and change no meaning. */
  private *annotated(whole: List): Deep<Term> {
    const { items } = whole;
    if (items.length < 3)
      unexpected(whole, "a term and attributes after !", "Write (! TERM :named NAME), or (not TERM) for negation.");
    const term = yield this.term(items[1]);
    for (const attribute of attributesOf(items.slice(2))) {
      if (attribute.keyword.text === ":named") this.name(term, symbolOf(valueOf(attribute)));
    }
    return term;
  }

  private name(term: Term, name: Atom): void {
    const free = this.bound.length > 0 ? freeVariables(term) : undefined;
    const captured = this.bound.flat().find((v) => free?.has(v));
    if (captured) {
      const message = `A named term cannot use the bound variable ${captured.name}.`;
      fail(name, "malformed", message, "Name the whole formula instead.");
    }
    const { environment } = this;
    checkSettled(term, environment);
    const symbol = defined(name.text, term);
    environment.scope = environment.scope.declare({ kind: "named", name: name.text, symbol, span: spanOf(name) });
  }
}
