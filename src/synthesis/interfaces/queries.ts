import type { OracleInterface, SourceLiteral } from "../../oracles/oracle.js";
import { inferInputs } from "../../smto/interfaces/consult.js";
import { Diagnostic } from "../../support/diagnostic.js";
import { Random } from "../../support/random.js";
import { isApply, valueTerm, type Substitution, type Term, type Value, type Variable } from "../../terms/term.js";
import { subterms } from "../../terms/traverse.js";
import { valueKey } from "../../terms/values/values.js";
import type { SynthesisProblem } from "../problem.js";
import { rankedValues } from "../testing/generation/dictionary.js";
import { Domain } from "../testing/premises/domain.js";
import { interleave } from "../testing/interleave.js";
import { testPoints } from "../verification/points.js";

const KNOBS = {
  /** An oracle that has failed on so many inputs of our own choosing, and answered none, is broken. */
  failures: 10,
  /** No larger number is asked about, as an interface's calls are not timed and may take as long as their inputs. */
  bits: 24,
  /** So many of the first special values are also tried in pairs. */
  paired: 10,
};

export function takesCandidate(oracle: OracleInterface, { functions }: SynthesisProblem): boolean {
  const sources = new Set(oracle.sources.values());
  return functions.some(({ symbol }) => sources.has(symbol)) || oracle.inputs.some(isFunction);
}

function isFunction({ sort }: Variable): boolean {
  return sort.kind === "Function";
}

/** Chooses what to ask free interfaces. */
export class Queries {
  /** How many speculative queries have failed. */
  failed = 0;
  private readonly asked = new Map<OracleInterface, Set<string>>();
  private readonly points = new Map<OracleInterface, Iterator<Value[]>>();
  private readonly failures = new Map<OracleInterface, number>();

  constructor(
    private readonly problem: SynthesisProblem,
    private readonly seed: number,
  ) {}

  /** The inputs that a candidate and its counterexample suggest. A query with no inputs is always worth repeating. */
  inferred(oracle: OracleInterface, model: Substitution): Value[][] {
    const { assumptions, constraints, oracles } = this.problem;
    const asked = this.asked.get(oracle) ?? new Set();
    this.asked.set(oracle, asked);
    return inferInputs(oracle, [...assumptions, ...constraints], model, oracles).filter((inputs) => {
      const size = asked.size;
      return inputs.length === 0 || asked.add(JSON.stringify(inputs.map(valueKey))).size > size;
    });
  }

  /** A new test point, with the candidate or its own output where those are asked for. Undefined if there is no more. */
  random(oracle: OracleInterface, meaning: Substitution): Value[] | undefined {
    const free = oracle.inputs.filter((input) => !this.followsFromCandidate(input, oracle, meaning));
    const next = free.length === 0 ? { value: [] } : this.pointsFor(oracle, free).next();
    if (next.value === undefined) return undefined;
    const point = new Map<Variable, Term>(free.map((input, i) => [input, valueTerm(next.value[i], input.sort)]));
    const sources = new Map([...oracle.sources].filter(([, source]) => meaning.has(source)));
    for (const input of free) sources.set(input, input);
    return inferInputs({ ...oracle, sources }, [], new Map([...meaning, ...point]), this.problem.oracles)[0];
  }

  /** An oracle's failure on an input of our own choosing supports nothing, and condemns nothing. */
  async speculatively(oracle: OracleInterface, query: () => Promise<void>): Promise<void> {
    try {
      await query();
      this.failures.set(oracle, -Infinity);
    } catch (error) {
      this.failed++;
      const failures = (this.failures.get(oracle) ?? 0) + 1;
      this.failures.set(oracle, failures);
      if (!(error instanceof Diagnostic) || oracle.inputs.length === 0 || failures >= KNOBS.failures) throw error;
    }
  }

  private followsFromCandidate(input: Variable, oracle: OracleInterface, meaning: Substitution): boolean {
    if (isFunction(input) || meaning.has(oracle.sources.get(input) as Variable)) return true;
    const isOutput = (side: Term): boolean =>
      side.kind === "call" && meaning.has(side.callee as Variable) && !side.args.includes(input);
    return subterms(oracle.generator).some(
      (term) => isApply(term, "=") && term.args.includes(input) && term.args.some(isOutput),
    );
  }

  private pointsFor(oracle: OracleInterface, inputs: readonly Variable[]): Iterator<Value[]> {
    const sorts = inputs.map(({ sort }) => sort);
    const draw = (seed: number): Generator<Value[]> => testPoints(sorts, this.problem.constraints, new Random(seed));
    const points =
      this.points.get(oracle) ??
      interleave([
        { weight: 1, values: draw(this.seed) },
        { weight: 1, values: specialPoints(inputs, oracle.literals ?? [], draw(~this.seed)) },
      ]);
    this.points.set(oracle, points);
    return points;
  }
}

/** Drawn points with a special value in one place, and then in all. */
function* specialPoints(
  inputs: readonly Variable[],
  literals: readonly SourceLiteral[],
  drawn: Iterator<Value[]>,
): Generator<Value[]> {
  const lists = inputs.map((input) => {
    const domain = new Domain(input, [], literals);
    return rankedValues(domain, literals).filter((value) => domain.bitsOf(value) <= KNOBS.bits);
  });
  for (let rank = 0; lists.some(({ length }) => rank < length); rank++) {
    for (const [i, list] of lists.entries()) {
      const next = drawn.next();
      if (next.done) return;
      if (rank < list.length) yield next.value.with(i, list[rank]);
    }
    for (let other = 0; lists.length > 1 && other <= rank && rank < KNOBS.paired; other++) {
      for (const ranks of [
        [rank, other],
        [other, rank],
      ])
        yield lists.map((list, i) => list[ranks[i % 2] % list.length]);
    }
  }
}
