export interface Weighted<T> {
  readonly weight: number;
  readonly values: Iterable<T>;
}

/** All the values, taken from each list at a rate in proportion to its weight. Earlier lists go first in a tie. */
export function* interleave<T>(lists: readonly Weighted<T>[]): Generator<T> {
  const open = lists.map(({ weight, values }) => ({ weight, iterator: values[Symbol.iterator](), due: 0 }));
  while (open.length > 0) {
    const list = open.reduce((first, other) => (other.due < first.due ? other : first));
    const next = list.iterator.next();
    list.due += 1 / list.weight;
    if (next.done) open.splice(open.indexOf(list), 1);
    else yield next.value;
  }
}
