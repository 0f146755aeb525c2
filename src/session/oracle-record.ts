import type { Assumption } from "../oracles/oracle.js";
import type { Variable } from "../terms/term.js";
import type { OracleRecord } from "./outputs.js";

const MOST_POINTS = 2000;

/** The first `inherited` assumptions count as reused. */
export function recordOf(
  { symbol, assumptions }: { readonly symbol: Variable; readonly assumptions: readonly Assumption[] },
  inherited: number = 0,
): OracleRecord {
  const total = assumptions.length;
  const length = Math.min(total, MOST_POINTS);
  const points = Array.from({ length }, (_, i) => {
    const position = Math.floor((i * total) / length);
    return { ...assumptions[position], reused: position < inherited };
  });
  return { symbol, total, points };
}
