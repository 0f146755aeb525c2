// Deciding a claim about a candidate: by proof where there is one, and otherwise by a test that tries to break it.
import type { OracleCall } from "../../oracles/oracle.js";
import { recall } from "../../smto/analysis/applications.js";
import { Random } from "../../support/random.js";
import { numeral } from "../../terms/algebra/linear.js";
import { and, app, implies } from "../../terms/build.js";
import { compile } from "../../terms/evaluation/compile.js";
import { reduce } from "../../terms/evaluation/evaluate.js";
import { TRUE, valueTerm, type Substitution, type Term, type Variable } from "../../terms/term.js";
import { subterms } from "../../terms/traverse.js";
import { Rational } from "../../terms/values/rational.js";
import { domainSize } from "../../terms/values/values.js";
import type { SynthesisContext, SynthesisProblem, Tested } from "../problem.js";
import { universalsOf } from "../specification.js";
import { implicationsOf } from "../testing/premises/implications.js";
import { Property, queriesBlackBox } from "../testing/property.js";
import { unlessOracleFailed } from "../testing/seeds.js";
import { Tester, type Refutation } from "../testing/tester.js";
import { testPoints } from "./points.js";
import { prove, type Effort, type Proof } from "./proof.js";

const KNOBS = {
  /** Evaluation refutes most wrong candidates sooner than a solver, so `auto` tries this much of it first. */
  quickTest: { inputs: 500, milliseconds: 15, linearMilliseconds: 3 },
  /** After a proof has had this long, the candidate is tested instead. */
  proof: { milliseconds: 120_000 },
  /** A claim about a black box seldom has a proof, so the search is mostly a last hunt for a disagreement. */
  falsification: { milliseconds: 1500, guesses: 60, calls: 5000 },
  /** With lemmas it may well have one. */
  withLemmas: { milliseconds: 5000, guesses: 200, calls: 100_000 },
  /** Asking a black box about every input is worth this long. Inputs within bounds get no more than `calls`. */
  exhaustive: { milliseconds: 20_000, calls: 2 ** 17, leastCallMilliseconds: 0.01 },
};

export type Verdict = { readonly calls: readonly OracleCall[] } & (
  | { readonly kind: "proved"; readonly lemmas: readonly string[] }
  | ({ readonly kind: "refuted"; readonly counterexample: Substitution } & Partial<Refutation>)
  | ({ readonly kind: "tested" } & Tested)
  | { readonly kind: "undecided"; readonly reason: string }
);

/** The clauses with a candidate in place. `screen` comes first, and `settle` only if that gave no verdict. */
export class Verification {
  private readonly claim: Term;
  private readonly variables: readonly Variable[];
  /** A solver assumes that recursion ends, and could prove anything of a candidate whose recursion does not. */
  private readonly recurs: boolean;
  private readonly blackBox: boolean;
  /** What has not been proved. */
  private open: readonly Property[] = [];
  private tester!: Tester;
  private readonly lemmas = new Set<string>();
  /** Why there is no proof where there could have been one. */
  private doubt?: Verdict & { kind: "undecided" };

  constructor(
    private readonly clauses: readonly Term[],
    private readonly interpretation: Substitution,
    private readonly problem: SynthesisProblem,
    private readonly context: SynthesisContext,
  ) {
    const claim = (this.claim = reduce(and(clauses), interpretation));
    const isRecursive = [...interpretation.values()].some((definition) => definition.kind === "defined");
    this.recurs = isRecursive && subterms(claim).some((term) => term.kind === "defined");
    this.variables = universalsOf(claim, problem);
    this.blackBox = queriesBlackBox([claim], problem.oracles);
  }

  /** All that is cheap: a few tests, and the proof of whatever does not depend on a black box. */
  async screen(): Promise<Verdict | undefined> {
    const { claim, problem, context } = this;
    if (!this.blackBox && !this.recurs) {
      const proof = this.quickTest() ?? (await prove(claim, KNOBS.proof, problem, context));
      if (proof.kind !== "undecided") return proof;
      this.doubt = proof;
    }
    const implications = implicationsOf(this.clauses, this.interpretation, problem.oracles);
    this.open = implications.map((implication) => new Property(implication, problem.oracles));
    this.tester = new Tester(this.open, problem.oracles, context);
    if (context.strategy === "textbook" && this.blackBox && !this.recurs) return undefined;
    const refutation = await this.tester.screen(this.testable);
    if (refutation) return { kind: "refuted", ...refutation };
    return this.doubt || this.recurs ? undefined : this.proveParts();
  }

  /** The long test, and the search for a proof. `retain` is told how well the candidate is tested, as that grows. */
  async settle(retain: (tested: Tested) => void): Promise<Verdict> {
    const { tester, context, problem } = this;
    const report = (): void => {
      if (tester.isPromising && !this.doubt) retain(tester.tested);
    };
    const test = async (extended: boolean): Promise<Verdict | undefined> => {
      const refutation = await tester.test(this.testable, extended, report);
      if (refutation) return { kind: "refuted", ...refutation };
      if (extended && this.conclusion().kind === "tested") retain(tester.tested);
      return undefined;
    };
    if (context.offline && this.blackBox) {
      const isTested = this.open.length === 1 && tester.passedHeldOut;
      return isTested
        ? { kind: "tested", ...tester.tested, calls: [] }
        : { kind: "undecided", reason: "too few answers are stored", calls: [] };
    }
    report();
    if (!this.blackBox || this.recurs) return (await test(!this.recurs)) ?? this.conclusion();
    if (context.strategy === "textbook") return (await this.falsify()) ?? (await test(false)) ?? this.conclusion();
    const basic = await test(false);
    const mayHaveProof = problem.lemmas.length > 0 || this.isFinite;
    const steps = mayHaveProof ? [() => this.falsify(), () => test(true)] : [() => test(true), () => this.falsify()];
    return basic ?? (await steps[0]()) ?? (await steps[1]()) ?? this.conclusion();
  }

  private get testable(): Property[] {
    return this.open.filter(({ inputs }) => inputs.variables.every(isSampled));
  }

  /** Whether the oracles can be asked about every input. */
  private get isFinite(): boolean {
    const { context, open, tester, variables } = this;
    const { milliseconds, calls, leastCallMilliseconds } = KNOBS.exhaustive;
    const bySort = variables.reduce((count, v) => count * domainSize(v.sort), 1);
    const byBounds = open.reduce((sum, property) => sum + (tester.isExhausted(property) ? 0 : property.inputs.size), 0);
    const inputs = Math.min(bySort, byBounds <= calls ? byBounds : Infinity);
    const cost = Math.max(leastCallMilliseconds, ...open.map(({ answers }) => answers.millisecondsPerCall));
    const allowance = Math.min(milliseconds, (context.deadline - performance.now()) / 2);
    if (context.strategy === "textbook") return inputs <= context.testPoints;
    return inputs * cost <= allowance && open.every(({ answers }) => inputs <= answers.allowance + context.testPoints);
  }

  private quickTest(): Proof | undefined {
    const { claim, variables, problem, context } = this;
    if (context.strategy !== "auto" || variables.length === 0 || !variables.every(isScalar)) return undefined;
    const isArithmetic = variables.every(({ sort }) => ["Int", "Real", "Bool"].includes(sort.kind));
    const holds = compile(claim, variables, recall(problem.oracles));
    const until =
      performance.now() + (isArithmetic ? KNOBS.quickTest.linearMilliseconds : KNOBS.quickTest.milliseconds);
    let left = KNOBS.quickTest.inputs;
    const sorts = variables.map(({ sort }) => sort);
    for (const point of testPoints(sorts, [claim], new Random(context.seed))) {
      if (holds(point) === false) {
        const counterexample = new Map(variables.map((v, i) => [v, valueTerm(point[i], v.sort)]));
        return { kind: "refuted", counterexample, calls: [] };
      }
      if (--left === 0 || performance.now() > until) break;
    }
    return undefined;
  }

  /** Leaves open only the properties that depend on a black box, or that the solver cannot decide. */
  private async proveParts(): Promise<Verdict | undefined> {
    for (const property of this.open) {
      const proof = await prove(property.provable, KNOBS.proof, this.problem, this.context);
      if (proof.kind === "refuted") {
        const refutation = await this.tester.refutationAt(property, proof.counterexample).catch(unlessOracleFailed);
        if (refutation) return { kind: "refuted", ...refutation };
      }
      if (proof.kind !== "proved") continue;
      for (const lemma of proof.lemmas) this.lemmas.add(lemma);
      if (!property.blackBox) this.open = this.open.filter((other) => other !== property);
    }
    return this.open.length === 0 ? { kind: "proved", lemmas: [...this.lemmas], calls: [] } : undefined;
  }

  /** The searches of `check-sat`, on the negated claim. They give a verdict or nothing. */
  private async falsify(): Promise<Verdict | undefined> {
    const { problem, context, tester, isFinite } = this;
    const mayHaveProof = isFinite || problem.lemmas.length > 0;
    const usual: Effort = isFinite ? KNOBS.proof : mayHaveProof ? KNOBS.withLemmas : KNOBS.falsification;
    const time = (context.deadline - performance.now()) * (context.share ?? 1);
    const effort = { ...usual, milliseconds: Math.min(usual.milliseconds, isFinite ? time : time / 3) };
    const bounds = mayHaveProof ? TRUE : this.withinSizeLimits();
    const search = prove(implies(bounds, this.claim), effort, problem, context);
    const proof = await (isFinite || tester.tested.inputs === 0 ? search : search.catch(unlessOracleFailed));
    if (proof?.kind === "proved") return bounds === TRUE ? proof : undefined;
    if (proof?.kind !== "refuted") return undefined;
    const refutation = await tester.adopt(proof.counterexample);
    if (refutation === "rounding") return undefined;
    context.retain?.(undefined);
    return { ...proof, ...refutation, calls: proof.calls };
  }

  /** That no number is larger than the oracles were seen to keep up with. */
  private withinSizeLimits(): Term {
    const bounds = this.open.flatMap((property) => {
      const { limited, cheap } = this.tester.sizeLimitOf(property);
      return (limited ? property.inputs.variables : []).flatMap((v, i) => {
        const { origin, grid, sort } = property.inputs.domains[i];
        if (sort.kind !== "Int" && sort.kind !== "Real") return [];
        const radius = grid.mul(Rational.of(1n << BigInt(cheap)));
        return app("<=", numeral(origin.sub(radius), sort), v, numeral(origin.add(radius), sort));
      });
    });
    return and(bounds);
  }

  /** For a claim that was neither proved nor refuted. */
  private conclusion(): Verdict {
    const { tester, open } = this;
    const { tested } = tester;
    const undecided = (reason: string): Verdict => this.doubt ?? { kind: "undecided", reason, calls: [] };
    if (this.testable.length < open.length) return undecided("some variable is of a sort that cannot be tested");
    if (open.some((property) => property.inputs.opaque.length === 0 && tester.isUnmet(property)))
      return undecided("no input was found that meets the premises and gets an answer");
    const least = this.blackBox ? 1 : this.context.testPoints;
    if (tested.inputs < least) return undecided("it could not be evaluated on enough inputs that meet the premises");
    return { kind: "tested", ...tested, calls: [] };
  }
}

function isSampled({ sort }: Variable): boolean {
  return !["Function", "Uninterpreted", "RegLan"].includes(sort.kind);
}

function isScalar(variable: Variable): boolean {
  return isSampled(variable) && variable.sort.kind !== "Seq" && variable.sort.kind !== "Array";
}
