// Better models by plain queries that ask for ever larger gains. It serves an objective without oracles on which the
// solver's optimizer is slow or stops short, so that there is a good model to show at any time.
import type { Objective } from "../../solver/solver.js";
import { fractionOf, numeral } from "../../terms/algebra/linear.js";
import { Real } from "../../terms/sort.js";
import { literal, termValue, type Term } from "../../terms/term.js";
import { Rational } from "../../terms/values/rational.js";
import { beats, type Incumbent } from "../optimization/incumbent.js";
import type { Prober } from "../search/prober.js";
import type { Exhaustion, Method } from "./method.js";

const KNOBS = {
  /** Milliseconds. It takes a second solver, so it starts only if the first has not finished by then. */
  delay: 700,
  /** Milliseconds for a query that asks for a large gain, and for one that asks for any. */
  timeout: { leap: 2000, step: 20_000 },
  /** The most queries. A Real objective can be improved for ever. */
  queries: 300,
  /** The least leap of a Real objective, as a share of its value. */
  resolution: 2 ** -40,
};

export const galloping: Method = {
  name: "galloping",
  takesPlainProblems: true,
  enter({ incumbent, used }) {
    return incumbent && used.length === 0
      ? { opening: 0, share: 1, run: (prober) => gallop(incumbent, prober) }
      : undefined;
  },
};

async function gallop(incumbent: Incumbent, prober: Prober): Promise<Exhaustion | undefined> {
  const { formula, scheduler } = prober.search;
  const start = performance.now() + KNOBS.delay;
  await prober.standBy(() => scheduler.hasSolverGivenUp || performance.now() > start);
  const isReal = incumbent.objective.term.sort === Real;
  for (let [queries, leap] = [0, 0]; queries < KNOBS.queries; queries++) {
    const before = numberOf(incumbent.value);
    const target = before && leap > 0 ? beyond(incumbent.objective, before, leap) : undefined;
    const timeoutMs = target ? KNOBS.timeout.leap : KNOBS.timeout.step;
    const answer = await prober.solve({ assertions: [formula, target ?? incumbent.bound], timeoutMs });
    if (answer.kind === "sat") {
      if (!(await prober.check(answer.model))) return undefined;
      const gain = before ? Math.abs(numberOf(incumbent.value)?.sub(before).toNumber() ?? 0) : 0;
      leap = Math.min(2 * Math.max(gain, leap), Number.MAX_VALUE);
    } else if (!target) return answer.kind === "unsat" && incumbent.best ? { lemmas: [] } : undefined;
    else leap = leap / 4 < (isReal ? KNOBS.resolution * (1 + Math.abs(before?.toNumber() ?? 0)) : 1) ? 0 : leap / 4;
  }
  return undefined;
}

function numberOf(value: Term | undefined): Rational | undefined {
  return value?.kind === "literal" ? fractionOf(termValue(value) as bigint | Rational) : undefined;
}

/** That the objective beats `value` by about `leap`. Undefined if no bit-vector does. */
function beyond(objective: Objective, value: Rational, leap: number): Term | undefined {
  const { sort } = objective.term;
  const gain = Rational.fromNumber((objective.goal === "maximize" ? 1 : -1) * 2 ** Math.floor(Math.log2(leap)));
  const target = value.add(gain);
  if (sort.kind !== "BitVec")
    return beats(objective, numeral(sort === Real ? target : Rational.of(target.floor()), sort));
  const bits = target.floor();
  return bits === BigInt.asUintN(sort.width, bits) ? beats(objective, literal(bits, sort)) : undefined;
}
