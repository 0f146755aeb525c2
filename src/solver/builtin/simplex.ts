// The simplex of Dutertre and de Moura, on whole numbers that doubles hold exactly. A strict bound is off by δ, a
// positive infinitesimal.
import type { Literal } from "./cdcl.js";
import { KNOBS, OutOfReach } from "./knobs.js";

/** value + delta · δ */
export interface Bound {
  readonly value: number;
  readonly delta: number;
  readonly literal: Literal;
}

/** It stands at (value + delta · δ) / denominator. */
export interface Unknown {
  readonly id: number;
  value: number;
  delta: number;
  /** Positive, and 1 unless it is basic. */
  denominator: number;
  /** If it is basic: denominator · it = Σ row[j] · the unknown of column j. */
  row?: number[];
  lower?: Bound;
  upper?: Bound;
}

/** The sum of two such numbers is still exact. */
export function exact(n: number): number {
  if (Math.abs(n) <= 2 ** 52) return n;
  throw new OutOfReach();
}

function gcd(a: number, b: number): number {
  while (b !== 0) [a, b] = [b, a % b];
  return Math.abs(a);
}

/** Negative, zero or positive as the unknown stands below, at or above the bound. */
export function compare({ value, delta, denominator }: Unknown, bound: Bound): number {
  return value - exact(denominator * bound.value) || delta - denominator * bound.delta;
}

export class Simplex {
  readonly unknowns: Unknown[] = [];
  private readonly columns: Unknown[] = [];
  private readonly undo: { position: number; unknown: Unknown; side: "lower" | "upper"; bound?: Bound }[] = [];
  /** Some basic unknown may be out of its bounds. */
  private unsettled = false;

  constructor(private readonly effort: { steps: number }) {}

  variable(): Unknown {
    if (this.columns.length >= KNOBS.columns) throw new OutOfReach();
    for (const { row } of this.unknowns) row?.push(0);
    const unknown = this.created(undefined);
    this.columns.push(unknown);
    return unknown;
  }

  /** A new unknown that is this sum of others. */
  sum(terms: readonly (readonly [Unknown, number])[]): Unknown {
    const row = this.columns.map(() => 0);
    const sum = this.created(row);
    for (const [{ denominator }] of terms)
      sum.denominator = exact(sum.denominator * (denominator / gcd(sum.denominator, denominator)));
    for (const [unknown, coefficient] of terms) {
      const k = exact(coefficient * (sum.denominator / unknown.denominator));
      if (!unknown.row) row[this.columns.indexOf(unknown)] += k;
      else unknown.row.forEach((entry, j) => (row[j] = exact(row[j] + exact(k * entry))));
      row.forEach(exact);
    }
    this.evaluate(sum, row);
    return sum;
  }

  /** Tightens a bound, for as long as `position` is on the trail. The result is a pair of literals that clash. */
  assert(unknown: Unknown, side: "lower" | "upper", bound: Bound, position: number): Literal[] | undefined {
    const inwards = side === "lower" ? 1 : -1;
    const own = unknown[side];
    const opposite = side === "lower" ? unknown.upper : unknown.lower;
    if (own && inwards * (bound.value - own.value || bound.delta - own.delta) <= 0) return undefined;
    if (opposite && inwards * (bound.value - opposite.value || bound.delta - opposite.delta) > 0) {
      return [bound.literal, opposite.literal];
    }
    this.undo.push({ position, unknown, side, bound: own });
    unknown[side] = bound;
    if (inwards * compare(unknown, bound) >= 0) return undefined;
    this.unsettled = true;
    if (!unknown.row) this.move(unknown, bound);
    return undefined;
  }

  backtrack(position: number): void {
    const { undo } = this;
    while (undo.length > 0 && undo[undo.length - 1].position >= position) {
      const { unknown, side, bound } = undo.pop()!;
      unknown[side] = bound;
    }
  }

  /** Brings every unknown within its bounds, by Bland's rule, or gives the literals of bounds that cannot all hold. */
  check(): Literal[] | undefined {
    for (const limit = this.effort.steps + KNOBS.query; this.unsettled;) {
      if ((this.effort.steps += this.unknowns.length) > limit) throw new OutOfReach();
      const stray = this.unknowns.find(
        (u) => (u.lower && compare(u, u.lower) < 0) || (u.upper && compare(u, u.upper) > 0),
      );
      this.unsettled = stray !== undefined;
      const conflict = stray && this.repair(stray, stray.row as number[]);
      if (conflict) return conflict;
    }
    return undefined;
  }

  private repair(stray: Unknown, row: number[]): Literal[] | undefined {
    const rises = stray.lower !== undefined && compare(stray, stray.lower) < 0;
    const target = (rises ? stray.lower : stray.upper) as Bound;
    const blocking = [target.literal];
    let entering = -1;
    for (let j = 0; j < row.length; j++) {
      if (row[j] === 0) continue;
      const unknown = this.columns[j];
      const limit = row[j] > 0 === rises ? unknown.upper : unknown.lower;
      if (limit && compare(unknown, limit) === 0) blocking.push(limit.literal);
      else if (entering < 0 || unknown.id < this.columns[entering].id) entering = j;
    }
    if (entering < 0) return blocking;
    this.pivot(stray, row, entering, target);
    return undefined;
  }

  /** `leaving` takes over the column, and stands at the bound. */
  private pivot(leaving: Unknown, row: number[], column: number, bound: Bound): void {
    const entering = this.columns[column];
    const sign = Math.sign(row[column]);
    const scale = sign * row[column];
    for (let j = 0; j < row.length; j++) row[j] = j === column ? sign * leaving.denominator : 0 - sign * row[j];
    this.columns[column] = leaving;
    leaving.row = undefined;
    leaving.denominator = 1;
    leaving.value = bound.value;
    leaving.delta = bound.delta;
    for (const other of this.unknowns) {
      const own = other.row;
      if (!own || own[column] === 0) continue;
      const k = own[column];
      own[column] = 0;
      for (let j = 0; j < own.length; j++) {
        if (scale !== 1 || row[j] !== 0) own[j] = exact(exact(scale * own[j]) + exact(k * row[j]));
      }
      other.denominator = exact(other.denominator * scale);
      this.evaluate(other, own);
    }
    entering.row = row;
    entering.denominator = scale;
    this.evaluate(entering, row);
  }

  private move(unknown: Unknown, { value, delta }: Bound): void {
    const column = this.columns.indexOf(unknown);
    for (const other of this.unknowns) {
      const k = other.row?.[column];
      if (!k) continue;
      other.value = exact(other.value + exact(k * (value - unknown.value)));
      other.delta = exact(other.delta + exact(k * (delta - unknown.delta)));
    }
    this.effort.steps += this.unknowns.length;
    unknown.value = value;
    unknown.delta = delta;
  }

  /** Puts the row in lowest terms, and works out where its unknown stands. */
  private evaluate(basic: Unknown, row: number[]): void {
    let divisor = basic.denominator;
    for (let j = 0; j < row.length && divisor > 1; j++) divisor = gcd(divisor, row[j]);
    basic.denominator /= divisor;
    basic.value = basic.delta = 0;
    for (let j = 0; j < row.length; j++) {
      if (row[j] === 0) continue;
      row[j] /= divisor;
      basic.value = exact(basic.value + exact(row[j] * this.columns[j].value));
      basic.delta = exact(basic.delta + row[j] * this.columns[j].delta);
    }
    this.effort.steps += row.length;
  }

  private created(row: number[] | undefined): Unknown {
    const id = this.unknowns.length;
    return (this.unknowns[id] = { id, value: 0, delta: 0, denominator: 1, row, lower: undefined, upper: undefined });
  }
}
