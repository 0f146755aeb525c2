import type { Checker } from "./consistency.js";
import { satisfy, type Guide, type Verdict } from "./loop.js";
import { improve } from "./optimization/optimum.js";
import type { SmtoAnswer, SmtoContext } from "./problem.js";
import type { Relaxation } from "./relaxation.js";

/** Algorithm 1, once; or, with an objective, again and again for better models. */
export async function decide(
  relaxation: Relaxation,
  checker: Checker,
  context: SmtoContext,
  guide?: Guide,
): Promise<SmtoAnswer> {
  const once = (): Promise<Verdict> => satisfy(relaxation, checker, context, guide);
  if (relaxation.incumbent) return improve(relaxation, relaxation.incumbent, context, once);
  const verdict = await once();
  return verdict.kind === "sat" ? verdict.answer : verdict;
}
