// Houdini's candidates: all the conjuncts of a family that hold in the states seen so far. They only ever weaken.
import { disjuncts, or } from "../../../../terms/build.js";
import { FALSE, TRUE, type Term, type Value } from "../../../../terms/term.js";
import type { State } from "../examples.js";
import type { Conjunct } from "../horn.js";
import type { Atom, Features, Measure } from "./features.js";
import { Hull } from "./hull.js";

/** A bound moves to the next constant of the problem this often, and is then dropped. */
const MOST_WIDENINGS = 4;

export interface Family {
  /** Whether x ± y is bounded, and x has a fixed remainder. */
  readonly relational: boolean;
  /** On how many atoms the states are split, each case with conjuncts of its own. */
  readonly cases: number;
}

/** From cheap to expressive. */
export const FAMILIES: readonly Family[] = [
  { relational: false, cases: 0 },
  { relational: true, cases: 0 },
  { relational: false, cases: 12 },
  { relational: true, cases: 24 },
];

/** sign · measure ≤ limit */
interface Bound {
  readonly measure: Measure;
  readonly sign: bigint;
  limit: bigint;
  widenings: number;
  formula?: Term;
}

/** The conjuncts that hold in a set of states which is not empty. */
class Region {
  private readonly hulls: readonly Hull[];
  private literals: (readonly [Atom, boolean])[];
  private bounds: Bound[];

  constructor(
    private readonly features: Features,
    family: Family,
    first: readonly Value[],
  ) {
    const { atoms, measures, pairs, spaces } = features;
    this.hulls = spaces.map((space) => new Hull(space, first, family.relational));
    this.literals = atoms.flatMap((atom) =>
      [true, false].flatMap((b) => (atom.test(first) === b ? [[atom, b] as const] : [])),
    );
    this.bounds = [...measures, ...(family.relational ? pairs : [])].flatMap((measure) =>
      [1n, -1n].map((sign) => ({ measure, sign, limit: sign * measure.value(first), widenings: 0 })),
    );
  }

  /** Whether any conjunct had to give way. */
  add(values: readonly Value[]): boolean {
    const literals = this.literals.filter(([atom, truth]) => atom.test(values) === truth);
    const broken = this.bounds.filter(({ measure, sign, limit }) => sign * measure.value(values) > limit);
    const grown = this.hulls.filter((hull) => hull.add(values));
    const changed = literals.length < this.literals.length || broken.length > 0 || grown.length > 0;
    for (const bound of broken) this.widen(bound, bound.sign * bound.measure.value(values));
    this.bounds = this.bounds.filter(({ widenings }) => widenings <= MOST_WIDENINGS);
    this.literals = literals;
    return changed;
  }

  formulas(): Term[] {
    return [
      ...this.literals.map(([atom, truth]) => atom.literal(truth)),
      ...this.hulls.flatMap((hull) => hull.formulas()),
      ...this.bounds.map((b) => (b.formula ??= b.measure.compare(b.sign > 0n ? "<=" : ">=", b.sign * b.limit))),
    ];
  }

  private widen(bound: Bound, value: bigint): void {
    const next = this.features.constants.find((constant) => constant >= value);
    bound.limit = next ?? value;
    bound.formula = undefined;
    bound.widenings += next === undefined ? MOST_WIDENINGS : 1;
  }
}

/** The states in which an atom has a truth value, or with no atom all states. */
interface Case {
  readonly atom?: Atom;
  readonly truth: boolean;
  region?: Region;
  formulas?: readonly Term[];
}

export class Abstraction {
  private readonly cases: ReadonlyMap<Features, readonly Case[]>;

  constructor(
    features: readonly Features[],
    private readonly family: Family,
  ) {
    const split = ({ atoms }: Features): Case[] =>
      atoms.slice(0, family.cases).flatMap((atom) => [true, false].map((truth) => ({ atom, truth })));
    this.cases = new Map(features.map((each) => [each, [{ truth: true }, ...split(each)]]));
  }

  /** Weakens the conjuncts until they hold in the state. False if they did already. */
  add({ predicate, values }: State): boolean {
    let changed = false;
    for (const [features, cases] of this.cases) {
      for (const each of features.predicate === predicate ? cases : []) {
        if (each.atom?.test(values) === !each.truth || each.region?.add(values) === false) continue;
        each.region ??= new Region(features, this.family, values);
        each.formulas = undefined;
        changed = true;
      }
    }
    return changed;
  }

  invariant(): Conjunct[] {
    const formulasIn = (each: Case): readonly Term[] => (each.formulas ??= each.region?.formulas() ?? [FALSE]);
    return [...this.cases].flatMap(([{ predicate }, [whole, ...cases]]) => {
      const general = new Set(formulasIn(whole));
      const special = cases.flatMap((each) => {
        const [inside, outside] = [each.truth, !each.truth].map((truth) => (each.atom as Atom).literal(truth));
        if (general.has(FALSE) || general.has(inside) || general.has(outside)) return [];
        return formulasIn(each).flatMap((formula) =>
          general.has(formula) || formula === inside ? [] : or([outside, formula].flatMap(disjuncts)),
        );
      });
      return [...new Set([...general, ...special])].flatMap((formula) =>
        formula === TRUE ? [] : { predicate, formula },
      );
    });
  }
}
