/** An immutable list that grows at its end, so that each cell's state shares all but its own additions. */
export type Chain<T> = { readonly last: T; readonly rest: Chain<T> } | undefined;

export function append<T>(rest: Chain<T>, last: T): Chain<T> {
  return { last, rest };
}

/** Oldest first. */
export function itemsOf<T>(chain: Chain<T>): T[] {
  const items: T[] = [];
  for (let link = chain; link; link = link.rest) items.push(link.last);
  return items.reverse();
}

/** Whether `chain` was made from `start` by appending nothing or more. */
export function startsWith(chain: Chain<unknown>, start: Chain<unknown>): boolean {
  let link = chain;
  while (link && link !== start) link = link.rest;
  return link === start;
}

export function ofKind<T extends { readonly kind: string }, K extends T["kind"]>(
  items: readonly T[],
  ...kinds: K[]
): (T & { readonly kind: K })[] {
  return items.filter((item): item is T & { readonly kind: K } => kinds.includes(item.kind as K));
}
