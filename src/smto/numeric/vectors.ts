export type Vector = readonly number[];

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function norm(a: Vector): number {
  return Math.sqrt(dot(a, a));
}

/** a + k·b. */
export function plus(a: Vector, k: number, b: Vector): number[] {
  return a.map((value, i) => value + k * b[i]);
}

export function filled(length: number, value: number): number[] {
  return new Array<number>(length).fill(value);
}

export function largest(a: Vector): number {
  return a.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}

/** The first of the items with the lowest measure. NaN counts as the highest. */
export function leastBy<T>(items: Iterable<T>, measure: (item: T) => number): T | undefined {
  let [best, least]: [T | undefined, number] = [undefined, NaN];
  for (const item of items) {
    const value = measure(item);
    if (best === undefined || value < least || (Number.isNaN(least) && !Number.isNaN(value)))
      [best, least] = [item, value];
  }
  return best;
}
