// A kernel is the generated loop that computes a rule's vectors from those of its operands.
import { Circuit } from "../../../../terms/evaluation/circuit.js";
import { compile } from "../../../../terms/evaluation/compile.js";
import { evaluate } from "../../../../terms/evaluation/evaluate.js";
import {
  circuitOf,
  hasLanes,
  isLarge,
  laned,
  type Lane,
  type LaneWriter,
} from "../../../../terms/evaluation/machine.js";
import type { Sort } from "../../../../terms/sort.js";
import { valueTerm, type Term, type Value, type Variable } from "../../../../terms/term.js";
import { freeVariables } from "../../../../terms/traverse.js";
import { KNOBS } from "../knobs.js";
import { Code } from "./code.js";
import { FIRST_HANDLE, gather, layoutOf, scatter, type Space } from "./space.js";

/** Input i starts at `data[i][from[i]]`, and moves on by `step[i]` words from one result to the next. */
export interface Operands {
  readonly data: Int32Array[];
  readonly from: Int32Array;
  readonly step: Int32Array;
}

/** Writes `count` vectors, one after another, from `out[at]` on. */
type Loop = (space: Space, out: Int32Array, at: number, count: number, operands: Operands) => void;

export interface Kernel {
  readonly inputs: readonly Variable[];
  readonly run: Loop;
  /** Roughly how many nanoseconds one result takes. */
  effort(space: Space): number;
}

const NO_WORDS: Int32Array = new Int32Array(0);
const kernels = new WeakMap<Term, Kernel>();

/** The kernel for a term without macros. Its inputs are the term's free variables. */
export function kernelOf(term: Term): Kernel {
  let kernel = kernels.get(term);
  if (!kernel) {
    const inputs = [...freeVariables(term)];
    kernel = slicedKernel(term, inputs) ?? laneKernel(term, inputs);
    kernels.set(term, kernel);
  }
  return kernel;
}

/** All operands are made here: one of another hidden class would cost each kernel its optimized code. */
export function emptyOperands(count: number): Operands {
  const data = [NO_WORDS];
  while (data.length < count) data.push(NO_WORDS);
  return { data, from: new Int32Array(count), step: new Int32Array(count) };
}

/** The vector of `term`, given one for each of its free variables. */
export function vectorOf(term: Term, space: Space, vectorFor: (input: Variable) => Int32Array): Int32Array {
  if (term.kind === "variable") return vectorFor(term);
  if (term.kind === "literal") return space.encode(term.sort, () => term.value);
  const { inputs, run } = kernelOf(term);
  const vector = new Int32Array(space.stride(term.sort));
  const operands = emptyOperands(inputs.length);
  inputs.forEach((input, i) => (operands.data[i] = vectorFor(input)));
  run(space, vector, 0, 1, operands);
  return vector;
}

function loop(inputs: readonly Variable[], sort: Sort, body: string, helpers: Record<string, unknown>): Loop {
  const each = (line: (i: number) => string): string => inputs.map((_, i) => line(i)).join("\n");
  const source = `return function (space, out, at, count, operands) {
    const size = space.size | 0, stride = ${strideOf(sort)} | 0, values = space.values;
    ${each((i) => `const d${i} = operands.data[${i}], s${i} = operands.step[${i}]; let o${i} = operands.from[${i}];`)}
    for (let k = 0; k < count; k++) {
      ${body}
      at = at + stride | 0;
      ${each((i) => `o${i} = o${i} + s${i} | 0;`)}
    }
  }`;
  return new Function(...Object.keys(helpers), source)(...Object.values(helpers)) as Loop;
}

/** `Space.stride` as code. A call would be inlined, and then undone for each new sort that it meets elsewhere. */
function strideOf(sort: Sort): string {
  const layout = layoutOf(sort);
  if (layout.kind === "slices") return `(size + 31 >> 5) * ${layout.width}`;
  return layout.kind === "pair" ? "2 * size" : "size";
}

function slicedKernel(term: Term, inputs: readonly Variable[]): Kernel | undefined {
  const code = new Code();
  const wires = new Map<Term, string[]>();
  for (const [i, input] of inputs.entries()) {
    const layout = layoutOf(input.sort);
    if (layout.kind !== "slices") return undefined;
    const load = (_: unknown, bit: number): string => code.name(`d${i}[o${i} + b * ${layout.width} + ${bit} | 0]`);
    wires.set(input, Array.from({ length: layout.width }, load));
  }
  const bits = layoutOf(term.sort).kind === "slices" ? circuitOf(term, wires, slicedCircuit(code), 32) : undefined;
  const gates = code.lines.length;
  if (!bits || gates > KNOBS.banks.gates) return undefined;
  const body = `for (let b = 0, left = size; left > 0; b++, left -= 32) {
    const used = left < 32 ? ~(-1 << left) : -1;
    ${code.lines.join("\n")}
    ${bits.map((bit, i) => `out[at + b * ${bits.length} + ${i} | 0] = ${bit} & used;`).join("\n")}
  }`;
  return { inputs, run: loop(inputs, term.sort, body, {}), effort: ({ size }) => (gates * Math.ceil(size / 32)) / 2 };
}

function laneKernel(term: Term, inputs: readonly Variable[]): Kernel {
  const code = new Code();
  const texts: string[] = [];
  const escape = `{ slow(space, out, at, p, operands.data, [${inputs.map((_, i) => `o${i}`).join()}]); continue; }`;
  const writer: LaneWriter = {
    name: (expression) => code.name(expression),
    escapeIf: (condition) => code.lines.push(`if (${condition}) ${escape}`),
    text: (value) => {
      writer.escapeIf(/[\ud800-\udfff]/.test(value) ? "true" : "false");
      return `texts[${texts.push(value) - 1}]`;
    },
  };
  const loaded = inputs.every(({ sort }) => hasLanes(sort));
  const lane = loaded && laned(term, new Map(inputs.map((input, i) => [input, load(input.sort, i, writer)])), writer);
  const body = `${layoutOf(term.sort).kind === "slices" ? "for (let w = 0; w < stride; w++) out[at + w] = 0;" : ""}
    for (let p = 0; p < size; p++) {
      ${lane ? [...code.lines, store(term.sort, lane)].join("\n") : escape}
    }`;
  const textual = [term, ...inputs].some(({ sort }) => sort.kind === "String");
  const perPoint = !lane
    ? KNOBS.banks.pointEffort.evaluator
    : textual
      ? KNOBS.banks.pointEffort.string
      : 1 + code.lines.length / 3;
  const run = loop(inputs, term.sort, body, { slow: evaluator(term, inputs), texts, gather, scatter });
  return { inputs, run, effort: ({ size }) => size * perPoint };
}

function load(sort: Sort, i: number, code: LaneWriter): Lane {
  const layout = layoutOf(sort);
  if (sort.kind === "Bool") return [code.name(`d${i}[o${i} + (p >> 5) | 0] >>> p & 1`)];
  if (layout.kind === "slices") return [code.name(`gather(d${i}, o${i}, ${layout.width}, p)`)];
  if (layout.kind === "pair") return [0, 1].map((half) => code.name(`d${i}[o${i} + p + p + ${half} | 0]`));
  const word = code.name(`d${i}[o${i} + p | 0]`);
  if (sort.kind === "Int") code.escapeIf(isLarge(word));
  if (sort.kind !== "String") return [word];
  code.escapeIf(`${word} < 0 || space.astral`);
  return [code.name(`values[${word} - ${FIRST_HANDLE}]`)];
}

function store(sort: Sort, [word, high]: Lane): string {
  const layout = layoutOf(sort);
  if (sort.kind === "Bool") return `out[at + (p >> 5) | 0] |= ${word} << p;`;
  if (layout.kind === "slices") return `scatter(out, at, ${layout.width}, p, ${word});`;
  if (layout.kind === "pair") return `out[at + p + p | 0] = ${word}; out[at + p + p + 1 | 0] = ${high};`;
  return `out[at + p | 0] = ${sort.kind === "String" ? `space.intern(${word})` : word};`;
}

/** Each wire is an int32, so each gate serves 32 points at once. */
function slicedCircuit(code: Code): Circuit<string> {
  const gate = (symbol: string) => (a: string, b: string) => code.name(`${a} ${symbol} ${b}`);
  const not = (a: string): string => code.name(`~${a}`);
  return new Circuit({ zero: "0", one: "-1", not, and: gate("&"), or: gate("|"), xor: gate("^") });
}

type Escape = (space: Space, out: Int32Array, at: number, point: number, data: Int32Array[], from: number[]) => void;

/** The general path, for any sort and operator. An undefined operand is harmless in a branch that is not taken. */
function evaluator(term: Term, inputs: readonly Variable[]): Escape {
  let compiled: ((args: readonly Value[]) => Value | undefined) | undefined;
  const partially = (args: readonly (Value | undefined)[]): Value | undefined => {
    const known = inputs.flatMap((v, i) => (args[i] === undefined ? [] : [[v, valueTerm(args[i], v.sort)] as const]));
    return evaluate(term, new Map(known));
  };
  return (space, out, at, point, data, from) => {
    const args = inputs.map(({ sort }, i) => space.read(sort, data[i], from[i], point));
    compiled ??= compile(term, [...inputs]);
    space.write(term.sort, out, at, point, args.every((arg) => arg !== undefined) ? compiled(args) : partially(args));
  };
}
