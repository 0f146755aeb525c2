// A search over two numeric unknowns: the region that the formula allows, and the oracle's calls in order.
import { extent, greatest, range } from "d3-array";
import type { OracleRecord, Run, Statement } from "../../session/outputs.js";
import { requirements, signed } from "../../smto/analysis/junctions.js";
import { and } from "../../terms/build.js";
import { evaluate } from "../../terms/evaluation/evaluate.js";
import { Bool } from "../../terms/sort.js";
import { valueTerm, type Call, type Substitution, type Term, type Value, type Variable } from "../../terms/term.js";
import { freeVariables, subterms } from "../../terms/traverse.js";
import { valueKey } from "../../terms/values/values.js";
import { grouped } from "../document/words.js";
import { isWithin, type Chart, type ChartSeries, type Region, type Span, type Window } from "../plot/chart.js";
import type { Colour, Point } from "../plot/drawing.js";
import { drawable, isCheap, isNumeric, isPlaced, numberOf, sample, valueNear } from "./numbers.js";
import { lookupIn } from "./oracles.js";
import { regionOf, spanAround } from "./region.js";

const LEAST_CALLS = 4;
/** So many calls are numbered, so many are joined by a line, and so many are drawn. */
const NUMBERED = 12;
const JOINED = 30;
const DRAWN = 480;
/** From the first calls to the last. */
const STAGES: readonly Colour[] = ["teal", "blue", "purple", "red"];
/** The window takes in a variable's bounds, unless they are this many times wider than the calls. */
const ROOMY = 12;
/** Of an oracle's applications, only the first are tried as the plane to draw in. */
const APPLICATIONS = 8;

const AFFINE = new Set(["+", "-", "*", "/", "to_real"]);
const ORDERS = new Set([
  "<",
  "<=",
  ">",
  ">=",
  "bvult",
  "bvule",
  "bvugt",
  "bvuge",
  "fp.lt",
  "fp.leq",
  "fp.gt",
  "fp.geq",
]);

interface Probe {
  readonly at: Point;
  readonly output: Value;
  /** Counts the new calls from 1, and is 0 for what was known before. */
  readonly number: number;
}

/** An application whose inputs tell the values of two unknowns. */
interface Plane {
  readonly application: Call;
  readonly variables: readonly Variable[];
  readonly probes: readonly Probe[];
}

export function searchCharts(run: Run, answer?: Substitution): Chart[] {
  const { statement, oracles } = run;
  if (!statement || !oracles.some(({ points }) => points.length >= LEAST_CALLS)) return [];
  const { formulas, objectives = [] } = statement;
  const calls = subterms([...objectives.map(({ term }) => term), ...formulas]).filter((term) => term.kind === "call");
  const planes = oracles.flatMap((record) => {
    const own = calls.filter(({ callee }) => callee === record.symbol);
    return own.slice(0, APPLICATIONS).flatMap((application) => planeOf(application, record, statement));
  });
  const plane = greatest(planes, ({ probes }) => probes.length);
  if (!plane || plane.probes.length < LEAST_CALLS) return [];

  const { variables, probes, application } = plane;
  const found = drawable([
    { kind: "scatter", label: "answer", marker: "halo", colour: "orange", points: [placeOf(variables, answer)] },
  ]);
  const conjuncts = requirements(formulas);
  const spanOf = (axis: number): Span =>
    spanFor(
      variables[axis],
      conjuncts,
      probes.map(({ at }) => at[axis]),
      found[0]?.points[0][axis],
    );
  const window: Window = [spanOf(0), spanOf(1)];
  const outside = probes.filter(({ at }) => !isWithin(window, at)).length;
  const notes = [
    ...(probes.length > DRAWN ? ["An even sample of the calls is drawn."] : []),
    ...(outside > 0 ? ["Some calls lie outside."] : []),
  ];
  const symbols = new Set<Term>(oracles.map(({ symbol }) => symbol));
  return [
    {
      title: `Where ${(application.callee as Variable).name} was called`,
      captions: notes.length > 0 ? [notes.join(" ")] : [],
      xLabel: variables[0].name,
      yLabel: variables[1].name,
      window,
      regions: allowed(conjuncts, variables, symbols, window),
      series: [...probeSeries(sample(probes, DRAWN), application.sort === Bool), ...descent(run, variables), ...found],
    },
  ];
}

function placeOf([x, y]: readonly Variable[], answer?: Substitution): Point {
  const coordinate = (variable: Variable): number => numberOf(evaluate(variable, answer));
  return [coordinate(x), coordinate(y)];
}

/** The path through the models that improved on the objective, if there is just one. */
function descent(run: Run, variables: readonly Variable[]): ChartSeries[] {
  const [objective, other] = run.statement?.objectives ?? [];
  if (!objective || other || !isCheap(objective.term)) return [];
  const [lookup, sign] = [lookupIn(run), objective.goal === "maximize" ? -1 : 1];
  const points: Point[] = [];
  let best = Infinity;
  for (const { step } of run.steps) {
    if (step.kind !== "guess" || !step.consistent) continue;
    const cost = sign * numberOf(evaluate(objective.term, step.model, lookup));
    if (!(cost < best)) continue;
    best = cost;
    points.push(placeOf(variables, step.model));
  }
  return points.length > 1 ? drawable([{ kind: "line", label: "best so far", colour: "orange", points }]) : [];
}

function planeOf(application: Call, { points, total }: OracleRecord, { functions }: Statement): Plane[] {
  const { args } = application;
  const variables = [...new Set(args.flatMap((arg) => [...freeVariables(arg)]))];
  const isUnknown = (v: Variable): boolean => isNumeric(v.sort) && (!functions || functions.includes(v));
  if (variables.length !== 2 || !variables.every(isUnknown)) return [];
  const [x, y] = variables.map((variable) => readerOf(variable, args));
  if (!x || !y) return [];
  const constants = args.map((arg) => evaluate(arg)).map((value) => (value === undefined ? value : valueKey(value)));
  const known = points.filter(({ reused }) => reused).length;
  const probes = points.flatMap(({ inputs, output, reused }, i): Probe[] => {
    const at = [x(inputs), y(inputs)] as const;
    const fits = constants.every((key, k) => key === undefined || key === valueKey(inputs[k]));
    const number = reused ? 0 : Math.round(((i + 1 - known) * total) / points.length);
    return fits && isPlaced(at) ? [{ at, output, number }] : [];
  });
  return [{ application, variables, probes }];
}

/** How to get the variable back from a call's inputs, if one of the arguments is a · variable + b. */
function readerOf(variable: Variable, args: readonly Term[]): ((inputs: readonly Value[]) => number) | undefined {
  if (args.includes(variable)) return (inputs) => numberOf(inputs[args.indexOf(variable)]);
  const isAffine = (part: Term): boolean =>
    part === variable || part.kind === "literal" || (part.kind === "apply" && AFFINE.has(part.operator.name));
  for (const [position, arg] of args.entries()) {
    if (!subterms(arg).includes(variable) || !subterms(arg).every(isAffine)) continue;
    const [at0, at1, at7] = [0, 1, 7].map((n) => {
      const value = valueTerm(valueNear(n, variable.sort, 1) as Value, variable.sort);
      return numberOf(evaluate(arg, new Map([[variable, value]])));
    });
    const slope = at1 - at0;
    if (Math.abs(at7 - at0 - 7 * slope) < 1e-6 * Math.abs(slope))
      return (inputs) => (numberOf(inputs[position]) - at0) / slope;
  }
  return undefined;
}

function spanFor(variable: Variable, conjuncts: readonly Term[], values: readonly number[], answer?: number): Span {
  const bounds = conjuncts.flatMap((conjunct) => {
    const { atom } = signed(conjunct);
    if (atom.kind !== "apply" || !ORDERS.has(atom.operator.name) || !atom.args.includes(variable)) return [];
    return atom.args.map((arg) => numberOf(evaluate(arg))).filter(Number.isFinite);
  });
  const [least = 0, most = 0] = extent(values);
  const near = bounds.filter((bound) => Math.max(least - bound, bound - most) <= ROOMY * (most - least || Infinity));
  const kept = answer === undefined ? near : [...near, answer];
  const [low = 0, high = 0] = extent(near);
  return spanAround(variable.sort, values, [...kept, ...(low < high ? [] : values.slice(0, 1))]);
}

/** All that the oracles might still accept. A conjunct that speaks of a third variable is left out, which the label owns. */
function allowed(
  conjuncts: readonly Term[],
  variables: readonly Variable[],
  oracles: ReadonlySet<Term>,
  window: Window,
): Region[] {
  let isWhole = true;
  const kept = conjuncts.filter((conjunct) => {
    const free = [...freeVariables(conjunct)];
    const others = free.filter((symbol) => !variables.includes(symbol));
    if (others.length === free.length) return false;
    if (!others.every((symbol) => oracles.has(symbol)) || !isCheap(conjunct)) return (isWhole = false);
    const { atom } = signed(conjunct);
    return others.length === 0 || (atom.kind === "apply" && atom.args[0].sort === Bool);
  });
  if (kept.length === 0) return [];
  const boxes = regionOf(and(kept), variables, window, (value) => value !== false);
  return [{ label: isWhole ? "the formula allows" : "the formula may allow", colour: "green", boxes }];
}

/** The colour tells when a call was made, and the marker what a predicate said. */
function probeSeries(probes: readonly Probe[], isPredicate: boolean): ChartSeries[] {
  const [known, recent] = [probes.filter(({ number }) => number === 0), probes.filter(({ number }) => number > 0)];
  const scatter = (some: readonly Probe[], colour: Colour, label: string): ChartSeries[] => {
    const marked = (these: readonly Probe[], marker: ChartSeries["marker"], said = ""): ChartSeries => {
      const tags = recent.length <= NUMBERED && some !== known ? these.map(({ number }) => `${number}`) : undefined;
      return { kind: "scatter", label: label + said, colour, marker, tags, points: these.map(({ at }) => at) };
    };
    if (!isPredicate) return [marked(some, probes.length > DRAWN / 2 || some === known ? "speck" : "dot")];
    const saying = (truth: boolean): Probe[] => some.filter(({ output }) => output === truth);
    return [marked(saying(false), "cross", ": false"), marked(saying(true), "dot", ": true")];
  };
  const count = recent.length <= NUMBERED ? 1 : STAGES.length;
  const stages = range(count).flatMap((stage) => {
    const some = recent.slice(
      Math.ceil((stage * recent.length) / count),
      Math.ceil(((stage + 1) * recent.length) / count),
    );
    const label = `calls ${grouped(some[0]?.number)}–${grouped(some[some.length - 1]?.number)}`;
    return scatter(some, count === 1 ? "blue" : STAGES[stage], label);
  });
  const path = recent.length > 1 && recent.length <= JOINED ? recent.map(({ at }) => at) : [];
  return drawable([
    { kind: "path", colour: "grey", points: path },
    ...scatter(known, "grey", "known before"),
    ...stages,
  ]);
}
