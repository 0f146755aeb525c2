// Solving for inputs that meet the premises, where drawing fails.
import { solveSmto } from "../../smto/solve.js";
import { Diagnostic } from "../../support/diagnostic.js";
import { Random } from "../../support/random.js";
import { within } from "../../support/stop.js";
import { and, app, eq, not } from "../../terms/build.js";
import { termValue, TRUE, valueTerm, type Term } from "../../terms/term.js";
import { withDefaults } from "../../terms/values/values.js";
import { subqueryContext } from "../subquery.js";
import type { SynthesisContext } from "../problem.js";
import type { Point } from "./premises/inputs.js";
import type { Property } from "./property.js";

const KNOBS = {
  /** Milliseconds for the first input, which may have to wait for the solver to load, and for each later one. */
  first: 5000,
  later: 300,
  /** Inputs for one request, and in all. Drawing goes on from them. */
  batch: 16,
  most: 256,
  /** After so many questions that went undecided, the solver is left alone. */
  failures: 3,
};

const FAILED_CALLS = new Set(["failed", "sort", "reply", "timeout", "memory", "flood"].map((code) => `oracle-${code}`));

export class Seeds {
  readonly points: Point[] = [];
  /** The solver has shown that there are no others. */
  complete = false;
  private readonly blocks: Term[] = [];
  private failures = 0;
  private readonly random: Random;

  constructor(
    private readonly property: Property,
    private readonly context: SynthesisContext,
  ) {
    this.random = new Random(context.seed);
  }

  get canGrow(): boolean {
    return !this.complete && this.failures < KNOBS.failures && this.points.length < KNOBS.most;
  }

  /** Some new inputs, each pulled towards a random value of up to `bits` bits so that they differ widely. */
  async more(bits: number): Promise<Point[]> {
    const known = this.points.length;
    while (this.canGrow && this.points.length < known + KNOBS.batch) {
      const pull = this.points.length > 0 ? this.pull(bits) : TRUE;
      let answer = await this.solve(pull);
      if (answer === "unsat" && pull !== TRUE) answer = await this.solve(TRUE);
      this.complete = answer === "unsat";
      if (answer === "unknown") this.failures += this.points.length === 0 ? KNOBS.failures : 1;
    }
    return this.points.slice(known);
  }

  private pull(bits: number): Term {
    const { variables, domains } = this.property.inputs;
    if (variables.length === 0) return TRUE;
    const i = this.random.below(variables.length);
    const [variable, value] = [variables[i], valueTerm(domains[i].draw(this.random, bits), variables[i].sort)];
    const { kind } = variable.sort;
    if (kind === "Int" || kind === "Real") return app(this.random.pick(["<=", ">="]), variable, value);
    return kind === "BitVec" ? app(this.random.pick(["bvule", "bvuge"]), variable, value) : eq(variable, value);
  }

  private async solve(pull: Term): Promise<"sat" | "unsat" | "unknown"> {
    const { context, property } = this;
    const { variables, transparent, opaque } = property.inputs;
    const oracles = new Map(property.oracles.map((oracle) => [oracle.symbol, oracle]));
    const assertions = [...transparent, ...opaque, ...this.blocks, pull];
    const limit = this.points.length === 0 ? KNOBS.first : KNOBS.later;
    const answer = await within(Math.min(limit, (context.deadline - performance.now()) / 4), context.signal, (signal) =>
      solveSmto({ assertions, oracles }, subqueryContext(context, signal)).catch(unlessOracleFailed),
    );
    if (answer?.kind !== "sat") return answer?.kind ?? "unknown";
    const model = withDefaults(answer.model, variables);
    this.points.push([...model.values()].map(termValue));
    this.blocks.push(not(and([...model].map(([variable, value]) => eq(variable, value)))));
    return "sat";
  }
}

/** An oracle's failure at an input of our own choosing supports nothing, and condemns nothing. */
export function unlessOracleFailed(error: unknown): undefined {
  if (error instanceof Diagnostic && FAILED_CALLS.has(error.code)) return undefined;
  throw error;
}
