// An oracle whose arguments have few values is asked about them all, and the solver is given the table as a definition.
import type { OracleFunction } from "../../oracles/oracle.js";
import { yieldControl } from "../../support/stop.js";
import { app, bool, eq, ite } from "../../terms/build.js";
import { operator } from "../../terms/operators.js";
import { bitVec, signatureOf, type Sort } from "../../terms/sort.js";
import { apply, fresh, lambda, literal, valueTerm, type Term, type Value, type Variable } from "../../terms/term.js";
import { children, subterms } from "../../terms/traverse.js";
import { allValues, domainSize } from "../../terms/values/values.js";
import { applicationsIn, takesFunctions, unknownsIn } from "../analysis/applications.js";
import { isIntegral, rangeOf, widthOf, type Interval } from "../analysis/bounds.js";
import { hull, rangeIn, rangesOf } from "../analysis/intervals.js";
import { requirements } from "../analysis/junctions.js";
import type { SmtoContext } from "../problem.js";
import type { Relaxation } from "../relaxation.js";
import { until } from "../search/scheduler.js";
import type { Search } from "../search/search.js";

const KNOBS = {
  /** The most inputs that are tabulated, which is enough for two bytes and a flag. */
  rows: 2 ** 17,
  /** The solver gets no table that would add more terms than this, over all its applications. */
  terms: 200_000,
  /** A table may take this long to fill at once, and else this many times as long as the query has already run. */
  price: { milliseconds: 300, factor: 4 },
  /** The rows between two counts in the rounds. */
  batch: 1024,
};

/** The inputs that an oracle can get in any model. */
export interface InputGrid {
  readonly oracle: OracleFunction;
  /** For each parameter, its interval if it is integral. */
  readonly ranges: readonly (Interval | undefined)[];
  readonly rows: number;
  readonly applications: number;
}

/** The grids that are small enough to tabulate, and smaller than the space that enumeration is walking anyway. */
export function gridsFor({ terms, problem, oracles }: Relaxation, points: number): InputGrid[] {
  const applications = applicationsIn(terms, problem.oracles);
  const all = subterms(terms);
  // The applications in recursive definitions are not among those found.
  if (all.some((term) => term.kind === "defined")) return [];
  const literals = requirements(problem.assertions);
  const integers = unknownsIn(literals, problem.oracles).filter(({ sort }) => sort.kind === "Int");
  const known = rangesOf(integers, literals);
  const grids = oracles
    .filter((oracle) => !takesFunctions(oracle))
    .map((oracle) => {
      const own = applications.filter((application) => application.oracle === oracle);
      const { parameters } = signatureOf(oracle.symbol.sort);
      const ranges = parameters.map((sort, i) => {
        if (sort.kind !== "Int" || isPassedOn(oracle, all)) return isIntegral(sort) ? rangeOf(sort) : undefined;
        return hull(own.map(({ args }) => rangeIn(args[i], known)));
      });
      const rows = ranges.reduce((size, range, i) => size * (range ? widthOf(range) : domainSize(parameters[i])), 1);
      return { oracle, ranges, rows, applications: Math.max(own.length, 1) };
    });
  return grids.filter(({ rows }) => rows > 1 && rows <= KNOBS.rows && rows < points).sort((a, b) => a.rows - b.rows);
}

/** Whether the oracle is used as a value, as under `as-array`, and so may be applied to any input. */
function isPassedOn({ symbol }: OracleFunction, terms: readonly Term[]): boolean {
  return terms.some((term) => (term.kind === "call" ? term.args : children(term)).includes(symbol));
}

/** Waits until the table is worth its price, and fills it. Yields a lambda, unless the oracle fails or the table is too intricate. */
export async function tabulate(
  grid: InputGrid,
  { budget, scheduler }: Search,
  context: SmtoContext,
): Promise<Term | undefined> {
  const { oracle } = grid;
  const started = performance.now();
  await until(() => {
    const price = Math.max(grid.rows - oracle.assumptions.length, 0) * (oracle.millisecondsPerCall ?? Infinity);
    const means = Math.max(KNOBS.price.milliseconds, KNOBS.price.factor * (performance.now() - started));
    return (
      budget.isCheap && scheduler.admitsSolver && price <= Math.min(means, (context.deadline - performance.now()) / 2)
    );
  }, context.signal);

  const parameters = signatureOf(oracle.symbol.sort).parameters.map((sort) => fresh("x", sort));
  const columns = grid.ranges.map((range, i) => (range ? ascending(range) : [...allValues(parameters[i].sort)]));
  const rows = columns.reduce<Value[][]>((heads, column) => heads.flatMap((h) => column.map((v) => [...h, v])), [[]]);
  scheduler.isPaused = true;
  const outputs = await answersTo(rows, oracle, context).finally(() => (scheduler.isPaused = false));
  if (!outputs) return undefined;
  const body = encode(parameters, columns, outputs, signatureOf(oracle.symbol.sort).result);
  return subterms(body).length * grid.applications <= KNOBS.terms ? lambda(parameters, body) : undefined;
}

async function answersTo(rows: Value[][], oracle: OracleFunction, context: SmtoContext): Promise<Value[] | undefined> {
  const outputs: Value[] = [];
  for (let first = 0; first < rows.length; first += KNOBS.batch) {
    const batch = rows.slice(first, first + KNOBS.batch);
    const calls = batch.filter((inputs) => oracle.known(inputs) === undefined).length;
    const answers = await oracle.probe(batch, context.signal);
    context.emit({ kind: "probes", method: "tabulation", points: batch.length, calls });
    if (!answers.every((answer) => answer !== undefined)) return undefined;
    outputs.push(...answers);
    await yieldControl(context.signal);
  }
  return outputs;
}

function ascending(range: Interval): bigint[] {
  return Array.from({ length: widthOf(range) }, (_, i) => (range.low as bigint) + BigInt(i));
}

/** A bit-vector result gets a diagram for each bit, which is far smaller whenever the function has some structure. */
function encode(parameters: Variable[], columns: Value[][], outputs: Value[], result: Sort): Term {
  if (result.kind !== "BitVec" || outputs.length * result.width > 2 ** 21) {
    return diagram(parameters, columns, (row) => valueTerm(outputs[row], result));
  }
  const [zero, one] = [literal(0n, bitVec(1)), literal(1n, bitVec(1))];
  const bits = Array.from({ length: result.width }, (_, bit) => {
    const mask = 1n << BigInt(bit);
    return ite(
      diagram(parameters, columns, (row) => bool(((outputs[row] as bigint) & mask) !== 0n)),
      one,
      zero,
    );
  });
  return bits.reduce((low, high) => app("concat", high, low));
}

/** A decision diagram by bisection. Terms are interned, so equal branches merge and runs become intervals. */
function diagram(parameters: Variable[], columns: Value[][], leaf: (row: number) => Term): Term {
  const build = (depth: number, row: number): Term =>
    depth === columns.length ? leaf(row) : split(depth, row, 0, columns[depth].length);
  const split = (depth: number, row: number, from: number, to: number): Term => {
    const [x, column] = [parameters[depth], columns[depth]];
    if (to - from === 1) return build(depth + 1, row * column.length + from);
    const middle = isIntegral(x.sort) ? ((from + to) / 2) >> 0 : to - 1;
    const [below, above] = [split(depth, row, from, middle), split(depth, row, middle, to)];
    return below === above ? below : ite(reaches(x, column[middle], to - middle), above, below);
  };
  return build(0, 0);
}

/** Tells the `count` values from `first` up from those just below them. */
function reaches(x: Variable, first: Value, count: number): Term {
  if (x.sort.kind === "Int") return app(">=", x, valueTerm(first, x.sort));
  if (x.sort.kind !== "BitVec") return eq(x, valueTerm(first, x.sort));
  const bit = Math.log2(count);
  return eq(apply(operator("extract"), [x], [bit, bit]), literal(1n, bitVec(1)));
}
