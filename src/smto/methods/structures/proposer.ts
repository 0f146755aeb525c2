// Points that satisfy the oracle-free requirements: new ones, and neighbours of given ones. It makes no call.
import type { Random } from "../../../support/random.js";
import { and } from "../../../terms/build.js";
import type { Compiled } from "../../../terms/evaluation/compile.js";
import { evaluate } from "../../../terms/evaluation/evaluate.js";
import { signatureOf } from "../../../terms/sort.js";
import { termValue, TRUE, valueTerm, type Term } from "../../../terms/term.js";
import { withDefaults } from "../../../terms/values/values.js";
import { usesOracles } from "../../analysis/applications.js";
import { distanceTo } from "../../search/distance.js";
import type { Prober } from "../../search/prober.js";
import { Generator } from "./generator.js";
import { keepingInvariants } from "./invariants.js";
import type { Layout } from "./layout.js";
import { Mutator } from "./mutator.js";
import { nodesOf, scalarOf, type Values } from "./parts.js";
import { Propagator } from "./propagation.js";

const KNOBS = {
  /** The size of a new value is at most `first`, plus this multiple of the root of the draws so far, up to `last`. A size that a literal names may be `named` times that. */
  size: { first: 6, growth: 1.2, last: 100, named: 3 },
  /** The parts and characters that mutation may grow a point to, beyond those that the requirements ask for. */
  largest: 600,
  /** The moves that mend one point: so many, and so many more for each of its parts. */
  repairs: { fixed: 6, perPart: 3 },
  /** The stored inputs of each oracle that serve as examples. */
  examples: 32,
  solverMilliseconds: 2000,
};

export class Proposer {
  private readonly random: Random;
  private readonly generator: Generator;
  private readonly mutator: Mutator;
  private readonly propagator: Propagator;
  private readonly isFeasible: Compiled;
  private readonly compiled = new Map<Term, Compiled>();
  private readonly examples: Term[];
  private readonly largest: number;
  private draws = 0;

  constructor(
    private readonly layout: Layout,
    private readonly prober: Prober,
  ) {
    const { space, outlines, literals, cheap } = layout;
    const random = (this.random = prober.random);
    const compile = (term: Term): Compiled => prober.compile(term, space.variables);
    this.generator = new Generator(literals, random);
    this.mutator = new Mutator(this.generator, random);
    this.propagator = new Propagator(space.variables, outlines, compile, this.generator, this.mutator, random);
    this.isFeasible = compile(and(cheap));
    this.largest = outlines.reduce((sum, { least }) => sum + 2 * least, KNOBS.largest);
    this.examples = prober.search.used.flatMap(({ symbol, assumptions }) => {
      const { parameters } = signatureOf(symbol.sort);
      return assumptions
        .slice(0, KNOBS.examples)
        .flatMap(({ inputs }) => inputs.map((input, i) => valueTerm(input, parameters[i])));
    });
    this.remember(this.examples);
  }

  remember(values: Values): void {
    for (const value of values) this.mutator.remember(value);
  }

  /** The first points are made of inputs that the oracles have had before, as those may show what they take. */
  fresh(): Values | undefined {
    const { generator, random, examples } = this;
    const { space, outlines, instances } = this.layout;
    const { first, growth, last } = KNOBS.size;
    const most = Math.min(first + growth * Math.sqrt(this.draws++), last, instances.window);
    generator.restyle();
    const drawn = space.variables.map(({ sort }, i) => {
      const position = examples.findIndex((example) => example.sort === sort);
      if (position >= 0) return examples.splice(position, 1)[0];
      const named = generator.sizes.filter((size) => size <= Math.min(KNOBS.size.named * most, instances.window));
      const size =
        named.length > 0 && random.chance(0.25)
          ? random.pick(named) + random.pick([0, 0, 1])
          : Math.round(most * random.float() ** (most > 2 * first ? 2 : 1));
      return generator.draw(sort, size, outlines[i]);
    });
    return this.repaired(drawn);
  }

  /** `unmet` are the literals with oracles that are false at the point. */
  neighbour(values: Values, unmet: readonly Term[]): Values | undefined {
    const { random, propagator, layout } = this;
    const objective = layout.space.objective?.term;
    this.generator.restyle(values);
    const changed = new Set<Term>();
    let moved = values;
    do {
      if (unmet.length > 0 && random.chance(0.8)) moved = propagator.move(moved, random.pick(unmet), TRUE, changed);
      else if (objective && random.chance(0.5)) moved = propagator.move(moved, objective, undefined, changed);
      else {
        const i = random.below(values.length);
        moved = moved.with(i, this.mutator.mutate(moved[i], layout.outlines[i]));
      }
    } while (random.chance(0.3) && sizeOf(moved) <= this.largest);
    if (random.chance(0.6))
      moved = moved.map((value, i) => (value === values[i] ? value : keepingInvariants(values[i], value, random)));
    return sizeOf(moved) <= this.largest ? this.repaired(moved, changed) : undefined;
  }

  /** A point from the solver, for requirements that are too tight for chance. */
  async solved(): Promise<Values | undefined> {
    const { prober, layout } = this;
    const { literals, oracles } = prober.search;
    const assertions = literals.filter((literal) => !usesOracles(literal, oracles));
    const parameters = { "smt.random_seed": this.random.below(1000) };
    const answer = await prober.solve({ assertions, parameters, timeoutMs: KNOBS.solverMilliseconds });
    if (answer.kind !== "sat") return undefined;
    const values = [...withDefaults(answer.model, layout.space.variables).values()];
    return values.every((value) => evaluate(value) !== undefined) ? this.repaired(values) : undefined;
  }

  /** Mends one false requirement after another. A move that takes its own requirement further away is not made. */
  private repaired(start: Values, changed = new Set<Term>()): Values | undefined {
    const { cheap } = this.layout;
    let values = start;
    for (let moves = 0, most = Infinity; moves < most; moves++) {
      const point = values.map(termValue);
      if (this.isFeasible(point) === true) return values;
      if (moves === 0) most = KNOBS.repairs.fixed + KNOBS.repairs.perPart * Math.min(nodesOf(values).length, 50);
      const literal = cheap.find((one) => this.distance(one, point) > 0);
      if (!literal) return undefined;
      const moved = this.propagator.move(values, literal, TRUE, changed);
      if (
        sizeOf(moved) <= this.largest &&
        this.distance(literal, moved.map(termValue)) <= this.distance(literal, point)
      )
        values = moved;
    }
    return undefined;
  }

  private distance(literal: Term, point: Parameters<Compiled>[0]): number {
    let compiled = this.compiled.get(literal);
    if (!compiled) {
      compiled = this.prober.compile(
        distanceTo(literal, () => false),
        this.layout.space.variables,
      );
      this.compiled.set(literal, compiled);
    }
    return (compiled(point) as number | undefined) ?? Infinity;
  }
}

/** The number of parts and characters. */
export function sizeOf(values: Values): number {
  return nodesOf(values).reduce((sum, { term }) => {
    const value = scalarOf(term);
    return sum + 1 + (typeof value === "string" ? value.length : 0);
  }, 0);
}
