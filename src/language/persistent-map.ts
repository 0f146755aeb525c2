interface Binding<V> {
  readonly key: string;
  /** Undefined takes the key away. */
  readonly value: V | undefined;
  readonly shadowed: V | undefined;
  readonly previous: Binding<V> | undefined;
  readonly depth: number;
}

/** One Map, shared by all versions of a map, that holds the bindings up to `last`. */
interface Index<V> {
  readonly map: Map<string, V>;
  last: Binding<V> | undefined;
}

/**
 * A persistent map from names. A version is a chain of bindings, and the shared index follows whichever version is
 * read. So reading and extending one version take constant time, and turning to another costs their difference.
 */
export class PersistentMap<V> {
  private constructor(
    private readonly index: Index<V>,
    private readonly last: Binding<V> | undefined,
  ) {}

  static empty<V>(): PersistentMap<V> {
    return new PersistentMap<V>({ map: new Map(), last: undefined }, undefined);
  }

  get(key: string): V | undefined {
    return this.map().get(key);
  }

  without(key: string): PersistentMap<V> {
    return this.with(key, undefined);
  }

  with(key: string, value: V | undefined): PersistentMap<V> {
    const binding = { key, value, shadowed: this.get(key), previous: this.last, depth: depthOf(this.last) + 1 };
    return new PersistentMap(this.index, binding);
  }

  /** In the order in which their keys were first bound. */
  values(): V[] {
    return [...this.map().values()];
  }

  private map(): Map<string, V> {
    const { index } = this;
    if (index.last === this.last) return index.map;
    const redo: Binding<V>[] = [];
    for (let from = index.last, to = this.last; from !== to;) {
      if (from && from.depth >= depthOf(to)) {
        if (from.shadowed === undefined) index.map.delete(from.key);
        else index.map.set(from.key, from.shadowed);
        from = from.previous;
      } else if (to) {
        redo.push(to);
        to = to.previous;
      }
    }
    for (const { key, value } of redo.reverse()) {
      if (value === undefined) index.map.delete(key);
      else index.map.set(key, value);
    }
    index.last = this.last;
    return index.map;
  }
}

function depthOf(binding: Binding<unknown> | undefined): number {
  return binding?.depth ?? 0;
}
