// A space as a nonlinear program: a cost and constraints that are known functions of the place and of the oracles' outputs.
import type { OracleFunctions } from "../../../oracles/oracle.js";
import { and } from "../../../terms/build.js";
import { Bool } from "../../../terms/sort.js";
import type { Term } from "../../../terms/term.js";
import { freeVariables } from "../../../terms/traverse.js";
import { usesOracles } from "../../analysis/applications.js";
import { areOpposite, inequalitiesOf, type Inequality } from "../../analysis/inequalities.js";
import { alternatives, requirements } from "../../analysis/junctions.js";
import type { Space } from "../../search/space.js";
import type { Coordinate } from "../../numeric/coordinates.js";
import { Tape } from "./tape.js";
import type { Vector } from "../../numeric/vectors.js";

/** Connectives that are nested deeper are not looked into. */
const MAX_DEPTH = 4;

/** It holds where its excess is at most 0. */
export interface Constraint {
  /** It uses no oracle, so it is known everywhere, and no point that breaks it is asked about. */
  readonly isKnown: boolean;
  /** Its excess takes whole values, so no margin is needed. */
  readonly isIntegral: boolean;
  /** The position of the constraint that bounds the same quantity from the other side. */
  readonly opposite?: number;
}

export interface Evaluated {
  /** Lower is better. It is 0 if there is no objective. */
  readonly cost: number;
  readonly excesses: Vector;
  /** How many of the oracle-free requirements fail that have no excess, such as `distinct`. */
  readonly broken: number;
}

type Excess = (values: Vector) => number;

export class Program {
  readonly constraints: readonly Constraint[];
  /** The requirements on which oracles give only a yes or a no. */
  readonly hidden: Term;
  private readonly tape: Tape;
  private readonly excesses: Excess[] = [];
  private readonly logical: number[] = [];
  private readonly cost: Excess = () => 0;

  constructor(
    readonly space: Space,
    readonly coordinates: readonly Coordinate[],
    oracles: OracleFunctions,
  ) {
    const asks = (term: Term): boolean => usesOracles(term, oracles);
    const tape = (this.tape = new Tape(space, coordinates, asks));
    const parts: { isKnown: boolean; inequality?: Inequality }[] = [];
    const hidden: Term[] = [];
    for (const literal of space.requirements.filter((literal) => !this.isBound(literal))) {
      const isKnown = !asks(literal);
      if (!hasSlope(literal, asks, 0)) {
        if (isKnown) this.logical.push(tape.slotOf(literal));
        else hidden.push(literal);
        continue;
      }
      for (const inequality of inequalitiesOf(literal) ?? [undefined]) {
        parts.push({ isKnown, inequality });
        this.excesses.push(inequality ? this.excessOver(inequality) : this.excessIn(literal));
      }
    }
    this.hidden = and(hidden);
    this.constraints = parts.map(({ isKnown, inequality }) => {
      const opposite = parts.findIndex(
        (part) => inequality && part.inequality && areOpposite(inequality, part.inequality),
      );
      return { isKnown, isIntegral: Boolean(inequality && isWhole(inequality)), ...(opposite >= 0 && { opposite }) };
    });
    if (!space.objective) return;
    const [slot, sign] = [tape.slotOf(space.objective.term), space.objective.goal === "minimize" ? 1 : -1];
    this.cost = (values) => sign * values[slot];
  }

  /** The numeric terms whose values only the oracles know. */
  get outputs(): readonly Term[] {
    return this.tape.outputs;
  }

  /** The positions of the coordinates that a term depends on. */
  dependenciesOf(term: Term): number[] {
    const own = freeVariables(term);
    return this.space.variables.flatMap((variable, i) => (own.has(variable) ? i : []));
  }

  evaluate(x: Vector, y: Vector): Evaluated {
    const values = this.tape.run(x, y);
    const broken = this.logical.reduce((count, slot) => count + Number(!(values[slot] >= 0.5)), 0);
    return { cost: this.cost(values), excesses: this.excesses.map((excess) => excess(values)), broken };
  }

  /** Whether a coordinate's own range already says as much. */
  private isBound(literal: Term): boolean {
    const isFree = (term: Term): boolean => {
      const position = this.space.variables.findIndex((variable) => variable === term);
      return position >= 0 && !this.coordinates[position].values;
    };
    const bounds = ({ lesser, greater }: Inequality): boolean =>
      (isFree(lesser) && greater.kind === "literal") || (isFree(greater) && lesser.kind === "literal");
    const inequalities = inequalitiesOf(literal);
    return inequalities?.length === 1 && bounds(inequalities[0]);
  }

  private excessOver(inequality: Inequality): Excess {
    const [lesser, greater] = [this.tape.slotOf(inequality.lesser), this.tape.slotOf(inequality.greater)];
    const gap = Number(inequality.isStrict && isWhole(inequality));
    return (values) => values[lesser] - values[greater] + gap;
  }

  /** The greatest over a conjunction, and the least over a disjunction. A part that is false without a slope is no way out. */
  private excessIn(formula: Term): Excess {
    const [all, any] = [requirements([formula]), alternatives(formula)];
    const inequalities = inequalitiesOf(formula);
    if (!inequalities && all.length < 2 && any.length < 2) {
      const slot = this.tape.slotOf(formula);
      return (values) => (values[slot] >= 0.5 ? -Number.MAX_SAFE_INTEGER : Number.MAX_SAFE_INTEGER);
    }
    const parts =
      inequalities?.map((part) => this.excessOver(part)) ??
      (any.length > 1 ? any : all).map((part) => this.excessIn(part));
    const combine = any.length > 1 ? Math.min : Math.max;
    return (values) => combine(...parts.map((part) => part(values)));
  }
}

function isWhole({ lesser }: Inequality): boolean {
  return lesser.sort.kind === "Int" || lesser.sort.kind === "BitVec";
}

/** Whether the formula is made of comparisons, and perhaps of other parts that need no oracle. */
function hasSlope(formula: Term, asks: (term: Term) => boolean, depth: number): boolean {
  // Equal bit patterns are no nearer for being close as numbers.
  const inequalities = inequalitiesOf(formula);
  if (inequalities) return inequalities.length === 1 || inequalities[0].lesser.sort.kind !== "BitVec";
  const any = alternatives(formula);
  const parts = any.length > 1 ? any : requirements([formula]);
  if (parts.length < 2 || depth >= MAX_DEPTH || formula.sort !== Bool) return false;
  const sloped = parts.map((part) => hasSlope(part, asks, depth + 1));
  return sloped.includes(true) && parts.every((part, i) => sloped[i] || (!asks(part) && isAtomic(part)));
}

function isAtomic(formula: Term): boolean {
  return alternatives(formula).length < 2 && requirements([formula]).length < 2;
}
