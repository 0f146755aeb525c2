// Filling the holes of a suggestion. Each hole becomes a function to synthesize, which the ordinary engines find.
import { Stopped, within, abortable } from "../../support/stop.js";
import type { Grammar, SynthFun } from "../../terms/grammar.js";
import { functionSort } from "../../terms/sort.js";
import { call, fresh, lambda, type Substitution, type Term, type Variable } from "../../terms/term.js";
import { expand, freeVariables, rewrite, substitute } from "../../terms/traverse.js";
import { bodyOf } from "../candidate.js";
import { constants } from "../engines/constants/engine.js";
import type { Engine, Synthesizer } from "../engines/engine.js";
import { enumeration } from "../engines/enumeration/engines.js";
import type { Pattern } from "../pattern.js";
import type { Candidate, SynthesisContext, SynthesisProblem } from "../problem.js";
import { admitsAnyConstant, grammarAt, type Placement } from "./placement.js";

/** The holes of a pattern as functions, with the engine that is to find them. */
export interface Sketch {
  readonly pattern: Pattern;
  readonly holes: ReadonlyMap<Term, SynthFun>;
  readonly engine: Engine;
}

/** Constants come first where the grammar has any constant to offer, as in CEGIS(T), and then terms. */
export function sketchesOf(pattern: Pattern, placements: readonly Placement[]): Sketch[] {
  const { parameters, grammar, symbol } = pattern.fun;
  const sketch = (engine: Engine, shape: (hole: Variable) => Pick<SynthFun, "parameters" | "grammar">): Sketch => ({
    pattern,
    holes: new Map(pattern.holes.map((hole) => [hole, functionFor(hole, shape(hole))])),
    engine,
  });
  const byConstants = sketch(constants, () => ({ parameters: [] }));
  if (!grammar) return [byConstants, sketch(enumeration, () => ({ parameters }))];
  const plain = withoutCallsTo(symbol, grammar);
  const isConstant = (placement: Placement): boolean =>
    [...placement.values()].every((place) => admitsAnyConstant(place, grammar));
  const byTerms = placements.map((placement) =>
    sketch(enumeration, (hole) => ({ parameters, grammar: grammarAt(placement.get(hole)!, plain) })),
  );
  return placements.some(isConstant) ? [byConstants, ...byTerms] : byTerms;
}

/** The search for the functions of one sketch, and for the problem's other functions. It lives from round to round. */
export class Filling {
  private readonly ended = new AbortController();
  private readonly definition: Substitution;
  private readonly synthesizer?: Synthesizer;

  constructor(
    private readonly sketch: Sketch,
    private readonly problem: SynthesisProblem,
    private readonly context: SynthesisContext,
  ) {
    const { pattern, holes, engine } = sketch;
    const { symbol } = pattern.fun;
    this.definition = new Map([[symbol, expand(this.filled((hole) => call(hole.symbol, hole.parameters)))]]);
    const others = this.others.map((fun) => ({ ...fun, grammar: fun.grammar && withoutCallsTo(symbol, fun.grammar) }));
    const [assumptions, constraints] = [problem.assumptions, problem.constraints].map((terms) => this.restated(terms));
    const functions = [...holes.values(), ...others];
    const signal = AbortSignal.any([context.signal, this.ended.signal]);
    this.synthesizer = engine.start(
      { ...problem, functions, assumptions, constraints, interfaces: [], excluded: undefined },
      { ...context, signal, emit: () => {} },
    );
  }

  /** A candidate that satisfies the formula, or undefined if there is none to be had in this time. */
  async next(formula: readonly Term[], milliseconds: number): Promise<Candidate | undefined> {
    const search = this.synthesizer?.propose(this.restated(formula), { forbidden: [] });
    const proposal = search && (await within(milliseconds, this.context.signal, (timed) => abortable(search, timed)));
    if (proposal?.kind !== "candidate") return undefined;
    const { candidate } = proposal;
    const definitionOf = ({ symbol }: SynthFun): Term =>
      symbol === this.sketch.pattern.fun.symbol
        ? this.filled((hole) => bodyOf(candidate, hole))
        : candidate.get(symbol)!;
    return new Map(this.problem.functions.map((fun) => [fun.symbol, definitionOf(fun)]));
  }

  close(): void {
    this.ended.abort(new Stopped("cancelled"));
    this.synthesizer?.close();
  }

  private get others(): SynthFun[] {
    return this.problem.functions.filter((fun) => fun !== this.sketch.pattern.fun);
  }

  private filled(termFor: (hole: SynthFun) => Term): Term {
    const { pattern, holes } = this.sketch;
    const body = rewrite(pattern.term, (term) => (holes.has(term) ? termFor(holes.get(term)!) : term));
    return lambda(pattern.fun.parameters, body);
  }

  private restated(terms: readonly Term[]): Term[] {
    const done = new Map<Term, Term>();
    return terms.map((term) => substitute(term, this.definition, done));
  }
}

function functionFor({ sort }: Variable, shape: Pick<SynthFun, "parameters" | "grammar">): SynthFun {
  const sorts = shape.parameters.map((parameter) => parameter.sort);
  return { symbol: fresh("hole", functionSort(sorts, sort)), result: sort, ...shape };
}

function withoutCallsTo(symbol: Variable, { nonterminals }: Grammar): Grammar {
  return {
    nonterminals: nonterminals.map((nonterminal) => ({
      ...nonterminal,
      rules: nonterminal.rules.filter((rule) => rule.kind !== "term" || !freeVariables(rule.term).has(symbol)),
    })),
  };
}
