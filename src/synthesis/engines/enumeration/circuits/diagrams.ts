// Reduced ordered binary decision diagrams with complement edges: equal functions are equal numbers.

/** Twice the number of a node, plus 1 if it is negated. */
export type Bdd = number;

export const ZERO: Bdd = 0;
export const ONE: Bdd = 1;

const MOST_NODES = 2 ** 19;
const RADIX = 2 * MOST_NODES;

export class TooLarge extends Error {}

export function negate(f: Bdd): Bdd {
  return f ^ 1;
}

/** Any operation throws `TooLarge` once there are too many nodes. */
export class Diagrams {
  private readonly tops = [Infinity];
  /** A low edge is never negated, so a function is negated exactly if it is true where all variables are false. */
  private readonly lows = [ZERO];
  private readonly highs = [ZERO];
  private readonly unique = new Map<number, Bdd>();
  private readonly supports = new Map<number, readonly number[]>([[0, []]]);
  private readonly caches = { and: new Map<number, Bdd>(), xor: new Map<number, Bdd>(), fix: new Map<number, Bdd>() };

  variable(x: number): Bdd {
    return this.node(x, ZERO, ONE);
  }

  /** `low` and `high` depend only on later variables. */
  node(x: number, low: Bdd, high: Bdd): Bdd {
    if (low === high) return low;
    if (low & 1) return negate(this.node(x, negate(low), negate(high)));
    const key = (x * RADIX + low) * RADIX + high;
    const known = this.unique.get(key);
    if (known !== undefined) return known;
    if (this.tops.length >= MOST_NODES) throw new TooLarge();
    this.unique.set(key, 2 * this.tops.length);
    this.lows.push(low);
    this.highs.push(high);
    return 2 * (this.tops.push(x) - 1);
  }

  and(f: Bdd, g: Bdd): Bdd {
    if (f > g) return this.and(g, f);
    if (f === ZERO || f === negate(g)) return ZERO;
    return f === ONE || f === g ? g : this.descend("and", f, g);
  }

  or(f: Bdd, g: Bdd): Bdd {
    return negate(this.and(negate(f), negate(g)));
  }

  xor(f: Bdd, g: Bdd): Bdd {
    if (f > g) return this.xor(g, f);
    if (f <= ONE) return g ^ f;
    return f >> 1 === g >> 1 ? f ^ g : this.descend("xor", f & ~1, g & ~1) ^ ((f ^ g) & 1);
  }

  /** The function with one variable fixed. */
  cofactor(f: Bdd, x: number, value: 0 | 1): Bdd {
    const top = this.tops[f >> 1];
    if (top >= x) return this.branch(f, x, value);
    const compute = (): Bdd =>
      this.node(top, this.cofactor(this.branch(f, top, 0), x, value), this.cofactor(this.branch(f, top, 1), x, value));
    return remembered(this.caches.fix, (2 * x + value) * RADIX + f, compute);
  }

  /** Where a change of the variable changes the function. */
  derivative(f: Bdd, x: number): Bdd {
    return this.xor(this.cofactor(f, x, 0), this.cofactor(f, x, 1));
  }

  exists(f: Bdd, variables: readonly number[]): Bdd {
    return variables.reduce((g, x) => this.or(this.cofactor(g, x, 0), this.cofactor(g, x, 1)), f);
  }

  /** The variables that the function depends on, in order. */
  support(f: Bdd): readonly number[] {
    const node = f >> 1;
    return remembered(this.supports, node, () => {
      const below = new Set([...this.support(this.lows[node]), ...this.support(this.highs[node])]);
      return [this.tops[node], ...[...below].sort((a, b) => a - b)];
    });
  }

  private branch(f: Bdd, x: number, value: 0 | 1): Bdd {
    return this.tops[f >> 1] === x ? (value ? this.highs : this.lows)[f >> 1] ^ (f & 1) : f;
  }

  private descend(operation: "and" | "xor", f: Bdd, g: Bdd): Bdd {
    return remembered(this.caches[operation], f * RADIX + g, () => {
      const x = Math.min(this.tops[f >> 1], this.tops[g >> 1]);
      const low = this[operation](this.branch(f, x, 0), this.branch(g, x, 0));
      return this.node(x, low, this[operation](this.branch(f, x, 1), this.branch(g, x, 1)));
    });
  }
}

function remembered<T>(cache: Map<number, T>, key: number, compute: () => T): T {
  const known = cache.get(key);
  if (known !== undefined) return known;
  const computed = compute();
  if (cache.size >= RADIX) throw new TooLarge();
  cache.set(key, computed);
  return computed;
}
