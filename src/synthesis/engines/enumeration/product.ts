/** Each way to take one item from each list. */
export function* product<T>([first, ...rest]: readonly (readonly T[])[]): Generator<T[]> {
  if (!first) yield [];
  else for (const item of first) for (const others of product(rest)) yield [item, ...others];
}
