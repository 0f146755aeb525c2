// Syntactic oracles, which say how a candidate may be written. They steer the search, and never vouch for an answer.
import type { OracleInterface } from "../../oracles/oracle.js";
import { Diagnostic } from "../../support/diagnostic.js";
import type { SynthFun } from "../../terms/grammar.js";
import { lambda } from "../../terms/term.js";
import { expand } from "../../terms/traverse.js";
import { bodyOf } from "../candidate.js";
import type { Advice } from "../engines/engine.js";
import { contains, type Pattern } from "../pattern.js";
import type { Candidate, SyntacticResponse, SynthesisProblem } from "../problem.js";
import { placementsOf } from "./placement.js";
import { readPatterns } from "./reading.js";
import { sketchesOf, type Sketch } from "./sketch.js";

/** Characters of a malformed term that an error quotes. */
const QUOTED = 80;

/** A candidate that an oracle gave whole, or a term with holes. */
export type Suggestion = { readonly oracle: string; readonly candidate: Candidate } | Sketch;

export class SyntacticOracles implements Advice {
  private static readonly all = new WeakMap<readonly OracleInterface[], SyntacticOracles>();
  readonly forbidden: Pattern[] = [];
  readonly suggested: Pattern[] = [];
  /** Those that are yet to be tried: the latest reply's first, in the order that it gave them. */
  readonly suggestions: Suggestion[] = [];
  /** There are some, and none has been shown a candidate yet. */
  areWaiting: boolean;
  private readonly oracles: readonly OracleInterface[];
  private readonly heard = new Set<string>();

  private constructor(private readonly problem: SynthesisProblem) {
    this.oracles = problem.interfaces.filter(({ generates }) => generates === "advice");
    this.areWaiting = this.oracles.length > 0;
  }

  /** What one engine of a query has been told holds for those after it. */
  static of(problem: SynthesisProblem): SyntacticOracles {
    const { interfaces } = problem;
    if (interfaces.length === 0) return new SyntacticOracles(problem);
    return this.all.get(interfaces) ?? this.all.set(interfaces, new SyntacticOracles(problem)).get(interfaces)!;
  }

  /** An oracle is shown a body with its macros expanded, so a forbidden term counts in either form. */
  forbids(candidate: Candidate): boolean {
    return this.forbidden.some((pattern) => {
      const body = bodyOf(candidate, pattern.fun);
      return contains(body, pattern) || contains(expand(body), pattern);
    });
  }

  /** Shows each oracle the candidate, and takes in what it says. Yields what had not been said before. */
  async consult(candidate: Candidate, signal: AbortSignal): Promise<SyntacticResponse[]> {
    const responses: SyntacticResponse[] = [];
    const suggestions: Suggestion[] = [];
    this.areWaiting = false;
    for (const { name: oracle, sources, inputs, query } of this.oracles) {
      const fun = this.problem.functions.find(({ symbol }) => symbol === sources.get(inputs[0]))!;
      for (const [verb, text] of (await query([expand(candidate.get(fun.symbol)!)], signal)) as string[][]) {
        if (verb !== "forbid" && verb !== "suggest")
          throw malformed(oracle, verb, 'It is neither "forbid" nor "suggest".');
        const patterns = this.isNews(fun, verb, text, candidate) ? this.read(oracle, fun, verb, text) : [];
        if (patterns.length === 0) continue;
        if (verb === "forbid") this.forbidden.push(...patterns);
        const own = verb === "suggest" ? patterns.flatMap((pattern) => suggestionsOf(pattern, candidate)) : undefined;
        suggestions.push(...(own ?? []));
        responses.push({ oracle, verb, text, ignored: own?.length === 0 ? "not in the grammar" : undefined });
      }
    }
    this.suggestions.unshift(...suggestions);
    return responses;
  }

  /** A suggestion that is repeated is worth another try only beside other bodies for the other functions. */
  private isNews(fun: SynthFun, verb: string, text: string, candidate: Candidate): boolean {
    const others = verb === "suggest" ? [...candidate].filter(([symbol]) => symbol !== fun.symbol) : [];
    const { size } = this.heard;
    return this.heard.add([fun.symbol.id, ...others.map(([, { id }]) => id), verb, text].join()).size > size;
  }

  private read(oracle: string, fun: SynthFun, verb: string, text: string): Pattern[] {
    try {
      const readings = readPatterns(text, fun, this.problem.scope, verb === "suggest" ? fun.result : undefined);
      return readings.map((reading) => ({ ...reading, fun, oracle }));
    } catch (error) {
      throw error instanceof Diagnostic ? malformed(oracle, text, error.message) : error;
    }
  }
}

/** With no hole, the other functions stay as they are in the candidate that the oracle was shown. */
function suggestionsOf(pattern: Pattern, shown: Candidate): Suggestion[] {
  const { fun, term, holes, oracle } = pattern;
  const placements = fun.grammar ? placementsOf(pattern, fun.grammar) : [];
  if (fun.grammar && placements.length === 0) return [];
  if (holes.length > 0) return sketchesOf(pattern, placements);
  return [{ oracle, candidate: new Map(shown).set(fun.symbol, lambda(fun.parameters, term)) }];
}

function malformed(oracle: string, text: string, why: string): Diagnostic {
  const quoted = JSON.stringify(text.length > QUOTED ? `${text.slice(0, QUOTED)}…` : text);
  return new Diagnostic("oracle-advice", `The syntactic oracle ${oracle} returned ${quoted}. ${why}`, {
    hint: 'Return a list of pairs, ["forbid", TERM] or ["suggest", TERM]. TERM is SMT-LIB text, and _ in it is a hole.',
  });
}
