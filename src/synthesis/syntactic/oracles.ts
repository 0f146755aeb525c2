// Syntactic oracles, which say how a candidate may be written. They steer the search, and never vouch for an answer.
import type { OracleCall, OracleInterface } from "../../oracles/oracle.js";
import { Diagnostic } from "../../support/diagnostic.js";
import type { SynthFun } from "../../terms/grammar.js";
import { Str } from "../../terms/sort.js";
import { lambda, literal, type Term } from "../../terms/term.js";
import { expand } from "../../terms/traverse.js";
import { bodyOf } from "../candidate.js";
import type { Advice } from "../engines/engine.js";
import { contains, type Pattern } from "../pattern.js";
import type { Candidate, SynthesisProblem } from "../problem.js";
import { readPatterns } from "./reading.js";

/** Characters of a malformed term that an error quotes. */
const QUOTED = 80;

export class SyntacticOracles implements Advice {
  private static readonly all = new WeakMap<readonly OracleInterface[], SyntacticOracles>();
  readonly forbidden: Pattern[] = [];
  readonly suggested: Pattern[] = [];
  /** Suggestions with no hole that are yet to be tried, those of the latest reply first. */
  readonly candidates: Candidate[] = [];
  private readonly heard = new Set<string>();

  private constructor(private readonly problem: SynthesisProblem) {}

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

  /** Shows each oracle the candidate, and takes in what it says. */
  async consult(candidate: Candidate, signal: AbortSignal): Promise<OracleCall[]> {
    const calls: OracleCall[] = [];
    const suggestions: Candidate[] = [];
    for (const oracle of this.problem.interfaces.filter(({ generates }) => generates === "advice")) {
      const fun = this.problem.functions.find(({ symbol }) => symbol === oracle.sources.get(oracle.inputs[0]))!;
      const inputs = [expand(candidate.get(fun.symbol)!)];
      for (const response of await oracle.query(inputs, signal)) {
        const [verb, text] = response as string[];
        calls.push({ oracle: oracle.name, inputs, outputs: [literal(verb, Str), literal(text, Str)], reused: false });
        for (const body of this.takeIn(oracle.name, fun, verb, text))
          suggestions.push(new Map(candidate).set(fun.symbol, lambda(fun.parameters, body)));
      }
    }
    this.candidates.unshift(...suggestions);
    return calls;
  }

  /** Yields the bodies that are suggested whole. */
  private takeIn(oracle: string, fun: SynthFun, verb: string, text: string): Term[] {
    if (verb !== "forbid" && verb !== "suggest") throw malformed(oracle, verb, 'It is neither "forbid" nor "suggest".');
    const { size } = this.heard;
    if (this.heard.add(`${fun.symbol.id} ${verb} ${text}`).size === size && (verb === "forbid" || text.includes("_")))
      return [];
    const patterns = this.read(oracle, fun, verb, text);
    if (verb === "forbid") this.forbidden.push(...patterns);
    else this.suggested.push(...patterns.filter(({ holes }) => holes.length > 0));
    return verb === "suggest" ? patterns.flatMap(({ term, holes }) => (holes.length === 0 ? term : [])) : [];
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

function malformed(oracle: string, text: string, why: string): Diagnostic {
  const quoted = JSON.stringify(text.length > QUOTED ? `${text.slice(0, QUOTED)}…` : text);
  return new Diagnostic("oracle-advice", `The syntactic oracle ${oracle} returned ${quoted}. ${why}`, {
    hint: 'Return a list of pairs, ["forbid", TERM] or ["suggest", TERM]. TERM is SMT-LIB text, and _ in it is a hole.',
  });
}
