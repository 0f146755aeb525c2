/** A recursive function written as a generator: `yield f(x)` stands for the call `f(x)`. */
export type Deep<T> = Generator<Deep<T>, T, T>;

/** Runs such a function with its stack on the heap, so that no term is too deep for it. */
export function run<T>(root: Deep<T>): T {
  const callers: Deep<T>[] = [];
  let current = root;
  let step = current.next();
  for (;;) {
    if (!step.done) {
      callers.push(current);
      current = step.value;
      step = current.next();
      continue;
    }
    const caller = callers.pop();
    if (!caller) return step.value;
    current = caller;
    step = current.next(step.value);
  }
}
