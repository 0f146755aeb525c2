// The synthesis formula, sorted by how each conjunct depends on the functions.
import { isolate } from "../../../../terms/algebra/isolation.js";
import { evaluate } from "../../../../terms/evaluation/evaluate.js";
import { equalValues, isCanonical } from "../../../../terms/values/equality.js";
import { compile, type Compiled } from "../../../../terms/evaluation/compile.js";
import type { SynthFun } from "../../../../terms/grammar.js";
import { isApply, isTerm, termValue, type Term, type Value } from "../../../../terms/term.js";
import { children, fold, freeVariables, withChildren } from "../../../../terms/traverse.js";
import { isValue } from "../../../../terms/values/values.js";
import { hole } from "../bank/rules.js";
import type { Point } from "../vectors/space.js";

/** An application of a function to values. */
export interface Site {
  readonly term: Term;
  /** The function's position in the problem. */
  readonly fun: number;
  readonly point: Point;
}

export class Clause {
  readonly sites: Site[] = [];
  /** The positions of the functions that it mentions. */
  readonly functions: readonly number[];
  /** The values at the sites do not settle it: it has a nested call, an oracle, or a call under a quantifier. */
  readonly open: boolean = false;
  /** The clause says only that its one site has this value. */
  readonly output?: Value;
  private readonly shape: Term;
  private compiled?: Compiled;

  constructor(
    readonly term: Term,
    functions: readonly SynthFun[],
  ) {
    this.shape = term;
    const [left, right, more] = isApply(term, "=") ? term.args : [];
    const [call, value] = right && isValue(left) ? [right, left] : [left, right];
    const example = value?.kind === "literal" && !more ? siteOf(call, functions) : undefined;
    if (example) {
      this.sites.push(example);
      this.functions = [example.fun];
      this.output = termValue(value);
      return;
    }
    const abstract = (part: Term, parts: Term[]): Term => {
      const site = siteOf(part, functions);
      return site ? hole(this.sites.push(site) - 1, part.sort) : withChildren(part, parts);
    };
    this.shape = fold(term, abstract, new Map(), (part) => (siteOf(part, functions) ? [] : children(part)));
    this.open = freeVariables(this.shape).size > this.sites.length;
    const free = freeVariables(term);
    this.functions = functions.flatMap(({ symbol }, i) => (free.has(symbol) ? [i] : []));
    const solved =
      !this.open && this.sites.length === 1 && right && isolate(this.shape, hole(0, this.sites[0].term.sort));
    // One array has many spellings, and vectors are compared by those.
    const output = solved ? evaluate(solved) : undefined;
    if (output !== undefined && (!isTerm(output) || isCanonical(output))) this.output = output;
  }

  /** For a clause that is not open: false if these values at its sites refute it. */
  allows(values: readonly Value[]): boolean {
    if (this.output !== undefined) return equalValues(values[0], this.output) !== false;
    this.compiled ??= compile(
      this.shape,
      this.sites.map(({ term }, i) => hole(i, term.sort)),
    );
    return this.compiled(values) !== false;
  }
}

function siteOf(term: Term, functions: readonly SynthFun[]): Site | undefined {
  const [callee, ...args] = term.kind === "call" ? children(term) : [term];
  const fun = functions.findIndex(({ symbol, parameters }) => symbol === callee && parameters.length === args.length);
  return fun >= 0 && args.every(isValue) ? { term, fun, point: args.map(termValue) } : undefined;
}
