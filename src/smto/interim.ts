import type { Interim, SmtoAnswer } from "./problem.js";

/** The answer of a query that was stopped: the model that it was improving on or shrinking, or else unknown. */
export function whenStopped(
  { answer, suggestions }: Interim = {},
  stop: { reason: string; hint?: string },
): SmtoAnswer {
  const suggested = suggestions?.length ? { suggestions } : {};
  if (!answer) return { kind: "unknown", ...stop, ...suggested };
  return { ...answer, ...(answer.optimal === false && { reason: stop.reason }), ...suggested };
}
