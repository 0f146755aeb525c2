import { usesOracles } from "../../../smto/analysis/applications.js";
import { requirements } from "../../../smto/analysis/junctions.js";
import { modelAt } from "../../../smto/search/space.js";
import { Random } from "../../../support/random.js";
import { compile } from "../../../terms/evaluation/compile.js";
import { reduce } from "../../../terms/evaluation/evaluate.js";
import { bind, FALSE, fresh, type Substitution, type Term, type Variable } from "../../../terms/term.js";
import { withDefaults } from "../../../terms/values/values.js";
import type { Candidate, SynthesisProblem } from "../../problem.js";
import { clausesOf, judgesCandidate, universalsOf } from "../../specification.js";
import { testPoints } from "../../verification/points.js";
import { composed, instancesOf, type Instance } from "./instances.js";

const TEST_POINTS = 200;
const SAMPLED = ["Bool", "Int", "Real", "BitVec", "FloatingPoint", "String"];

/** What the specification asks of the constants, ahead of any counterexample. */
export class Obligations {
  /** Consequences of the specification whose only unknowns are the constants. The list grows. */
  readonly ground: Term[] = [];
  /** Values of some universal variables that defeat all constants, with the others as the premises pin them. */
  fatal?: { readonly values: Substitution; readonly source: number };
  /** For each of `ground`, the point at which the specification implies it, but for variables that do not matter. */
  private readonly sources: Substitution[] = [];
  private readonly universals: readonly Variable[];
  /** The oracle-free clauses that keep some universal variables. */
  private readonly open: (Instance & { readonly variables: readonly Variable[] })[] = [];
  private readonly random: Random;

  constructor(problem: SynthesisProblem, seed: number) {
    this.random = new Random(seed);
    this.universals = universalsOf(clausesOf(problem), problem);
    for (const stated of clausesOf(problem)) {
      const universals = universalsOf(stated, problem);
      if (universals.length === 0 || judgesCandidate(stated, problem)) continue;
      const seen = new Set<Term>();
      for (const { clause: instance, point } of instancesOf(stated, universals)) {
        for (const clause of requirements([instance]).filter((part) => seen.size < seen.add(part).size)) {
          const variables = universalsOf(clause, problem);
          if (variables.length === 0) this.add(clause, point);
          else if (!usesOracles(clause, problem.oracles)) this.open.push({ clause, point, variables });
        }
      }
    }
    const symbols = problem.functions.map(({ symbol }) => symbol);
    this.refute(withDefaults(new Map(), symbols));
  }

  /** Points at which the specification implies `ground`, or is false if there is a fatal one. */
  get points(): Substitution[] {
    const plainest = withDefaults(new Map(), this.universals);
    const sources = this.fatal ? [this.sources[this.fatal.source]] : [...new Set(this.sources)];
    return sources.map((point) => composed(point, plainest));
  }

  /** The open clauses, each under its quantifier. */
  get quantified(): Term[] {
    const isFirstOrder = ({ sort }: Variable): boolean => sort.kind !== "Function";
    return this.open.flatMap(({ clause, variables }) => {
      if (!variables.every(isFirstOrder)) return [];
      const bound = new Map(variables.map((variable) => [variable, fresh(variable.name, variable.sort)]));
      return bind("forall", [...bound.values()], reduce(clause, bound));
    });
  }

  /** Tests the open clauses at some points. Each that fails is added at its point, and then the result is true. */
  refute(candidate: Candidate): boolean {
    const before = this.ground.length;
    for (const { clause, point: pinned, variables } of this.open) {
      const sorts = variables.map(({ sort }) => sort);
      if (!sorts.every(({ kind }) => SAMPLED.includes(kind))) continue;
      const claim = reduce(clause, candidate);
      const holds = compile(claim, variables);
      let tried = 0;
      for (const point of testPoints(sorts, [claim], this.random)) {
        if (++tried > TEST_POINTS) break;
        if (holds(point) !== false) continue;
        const at = modelAt(variables, point);
        this.add(reduce(clause, at), composed(pinned, at));
        if (this.ground.at(-1) === FALSE) this.fatal ??= { values: at, source: this.ground.length - 1 };
        break;
      }
    }
    return this.ground.length > before;
  }

  private add(clause: Term, source: Substitution): void {
    this.ground.push(clause);
    this.sources.push(source);
  }
}
