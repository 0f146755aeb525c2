// Confirming that no terms of the grammars satisfy some ground formulas.
import { usesOracles } from "../../smto/analysis/applications.js";
import { Grounder } from "../../smto/ground.js";
import { yieldControl } from "../../support/stop.js";
import { eq, or } from "../../terms/build.js";
import { evaluate, reduce } from "../../terms/evaluation/evaluate.js";
import type { SynthFun } from "../../terms/grammar.js";
import { call, FALSE, lambda, valueTerm, type Substitution, type Term } from "../../terms/term.js";
import { subterms } from "../../terms/traverse.js";
import { isValue } from "../../terms/values/values.js";
import { meaningOf } from "../candidate.js";
import type { Pattern } from "../pattern.js";
import type { SynthesisProblem } from "../problem.js";
import { closure, isSelfContained, type Representative } from "./closure.js";

/** For each function, the arguments that matter so far, by their application. */
type Sites = ReadonlyMap<SynthFun, Map<Term, readonly Term[]>>;

/** Of one function at one site: kinds of terms, and how many sites are looked at. */
const SINGLY = { kinds: 5000, steps: 8, sites: 64 };

/**
 * Whether every choice of bodies falsifies one of the formulas. Bodies are told apart only at the arguments that the
 * refutations so far have needed, and there may be `most` kinds of them.
 */
export async function noBodiesFit(
  formulas: readonly Term[],
  forbidden: readonly Pattern[],
  most: number,
  problem: SynthesisProblem,
  signal: AbortSignal,
): Promise<boolean> {
  const { functions } = problem;
  const sites: Sites | undefined = functions.every(isSelfContained)
    ? new Map(functions.map((f) => [f, new Map()]))
    : undefined;
  const judge = new Judge(formulas, sites, problem, signal);
  const bodiesOf = (fun: SynthFun) => closure(fun, sites && [...sites.get(fun)!.values()], forbidden, most);

  async function refutesAll(
    chosen: Substitution,
    lists: readonly Iterable<Representative | undefined>[],
  ): Promise<Outcome> {
    if (chosen.size === functions.length) return judge.refute(chosen);
    const fun = functions[chosen.size];
    for (const representative of lists[chosen.size]) {
      if (!representative || judge.isYieldDue) await yieldControl(signal);
      if (!representative) continue;
      const definition = lambda(fun.parameters, representative.body);
      const outcome = await refutesAll(new Map(chosen).set(fun.symbol, definition), lists);
      if (outcome !== "refuted") return outcome;
    }
    return "refuted";
  }

  for (;;) {
    const [first, ...rest] = functions.map((fun) => new Listing(bodiesOf(fun)));
    const others: Representative[][] = [];
    for (const listing of rest) others.push(await listing.all(signal));
    const outcome = rest.every(({ complete }) => complete) ? await refutesAll(new Map(), [first, ...others]) : "fits";
    if (outcome !== "more sites") return outcome === "refuted" && first.complete;
  }
}

/** For each application in the formulas at which the grammar has few values: that it takes one of those. */
export async function valueLimits(
  formulas: readonly Term[],
  forbidden: readonly Pattern[],
  { functions }: SynthesisProblem,
  signal: AbortSignal,
): Promise<Term[]> {
  const limits: Term[] = [];
  const terms = subterms(formulas);
  for (const fun of functions.filter(isSelfContained)) {
    const calls = terms.flatMap((t) =>
      t.kind === "call" && t.callee === fun.symbol && t.args.every(isValue) ? [t.args] : [],
    );
    for (const args of fun.parameters.length === 0 ? [[]] : calls.slice(0, SINGLY.sites)) {
      const listing = new Listing(closure(fun, [args], forbidden, SINGLY.kinds));
      const found = await listing.all(signal, SINGLY.steps);
      if (listing.complete) limits.push(or(found.map(({ values }) => eq(call(fun.symbol, args), values[0]))));
    }
  }
  return limits;
}

/** A closure, which can be asked afterwards whether it came to its end. */
class Listing {
  complete = false;

  constructor(private readonly source: Generator<Representative | undefined, boolean>) {}

  *[Symbol.iterator](): Generator<Representative | undefined> {
    this.complete = yield* this.source;
  }

  async all(signal: AbortSignal, steps = Infinity): Promise<Representative[]> {
    const found: Representative[] = [];
    for (const representative of this) {
      if (representative) found.push(representative);
      else if (--steps < 0) break;
      else await yieldControl(signal);
    }
    return found;
  }
}

/** "fits" also stands for bodies that could not be judged. */
type Outcome = "refuted" | "more sites" | "fits";

class Judge {
  /** Those that have refuted something come first. */
  private readonly formulas: Term[];
  private active = 0;
  private judged = 0;

  constructor(
    formulas: readonly Term[],
    private readonly sites: Sites | undefined,
    private readonly problem: SynthesisProblem,
    private readonly signal: AbortSignal,
  ) {
    this.formulas = [...formulas];
  }

  get isYieldDue(): boolean {
    return ++this.judged % 64 === 0;
  }

  /** A refutation holds for all bodies of the same kinds only if it looked at no other arguments than the sites. */
  async refute(candidate: Substitution): Promise<Outcome> {
    const { formulas, problem, signal } = this;
    const meaning = meaningOf(candidate);
    for (const [i, formula] of formulas.entries()) {
      const asks = usesOracles([formula, ...meaning.values()], problem.oracles);
      const truth = asks
        ? await new Grounder(problem.oracles, signal).ground(formula, meaning)
        : reduce(formula, meaning);
      const outcome = truth === FALSE ? this.cover(formula, meaning) : undefined;
      if (!outcome) continue;
      if (i >= this.active) formulas.splice(this.active++, 0, ...formulas.splice(i, 1));
      return outcome;
    }
    return "fits";
  }

  /** Evaluates the formula again from the functions' values alone, and adds the arguments that it needs to the sites. */
  private cover(formula: Term, meaning: Substitution): Outcome | undefined {
    const { sites, problem } = this;
    if (!sites) return "refuted";
    const needed: [SynthFun, Term, Term[]][] = [];
    const truth = evaluate(formula, undefined, (symbol, inputs) => {
      const fun = problem.functions.find((each) => each.symbol === symbol);
      if (!fun) return problem.oracles.get(symbol)?.known(inputs);
      const args = inputs.map((input, i) => valueTerm(input, fun.parameters[i].sort));
      needed.push([fun, call(symbol, args), args]);
      return evaluate(call(symbol, args), meaning);
    });
    if (truth !== false) return undefined;
    const missing = needed.filter(([fun, site]) => !sites.get(fun)!.has(site));
    for (const [fun, site, args] of missing) sites.get(fun)!.set(site, args);
    return missing.length > 0 ? "more sites" : "refuted";
  }
}
