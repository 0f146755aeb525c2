// Guessing how a run goes on, so that the calls of many steps can go to the oracles in one batch.
import type { Value } from "../../../terms/term.js";

/**
 * The states that follow, if each integer in `states` is a polynomial in the number of the step, of a degree that two
 * states fewer would fix, and all else stands still. Otherwise there are none.
 */
export function extrapolated(states: readonly (readonly Value[])[], count: number): Value[][] {
  const columns = states[0].map((_, i) =>
    continued(
      states.map((state) => state[i]),
      count,
    ),
  );
  if (!columns.every((column) => column !== undefined)) return [];
  return Array.from({ length: count }, (_, step) => columns.map((column) => column[step]));
}

/** By finite differences. */
function continued(values: readonly Value[], count: number): Value[] | undefined {
  if (values.length < 2) return undefined;
  if (values.every((value) => value === values[0])) return Array<Value>(count).fill(values[0]);
  if (!values.every((value) => typeof value === "bigint")) return undefined;
  const differences = values.slice(1).map((value, i) => value - values[i]);
  let last = values.at(-1)!;
  return continued(differences, count)?.map((difference) => (last += difference as bigint));
}
