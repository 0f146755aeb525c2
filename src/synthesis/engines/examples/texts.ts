import { yieldControl } from "../../../support/stop.js";
import type { Sample } from "../../../terms/algebra/fitting.js";
import { app, not } from "../../../terms/build.js";
import { compile } from "../../../terms/evaluation/compile.js";
import type { SynthFun } from "../../../terms/grammar.js";
import { Bool, Int, Str } from "../../../terms/sort.js";
import type { Term, Value } from "../../../terms/term.js";
import { KNOBS } from "./knobs.js";
import { guardsOf, learnNumber, learnProgram, type Extract } from "./programs.js";
import { isRote } from "./rote.js";

/** Learns from a few of the examples, and adds those that the program gets wrong. */
export async function textProgram(
  fun: SynthFun,
  examples: readonly Sample[],
  signal: AbortSignal,
): Promise<Term | undefined> {
  const isPlain = (value: Value): boolean =>
    typeof value !== "string" || (value.length <= KNOBS.length && !/[\ud800-\udfff\0]/.test(value));
  if (![fun.result, ...fun.parameters.map(({ sort }) => sort)].includes(Str)) return undefined;
  if (!examples.every(({ inputs, output }) => [...inputs, output].every(isPlain))) return undefined;
  if (fun.result === Bool) return testFor(fun, examples);
  if (fun.result !== Str && fun.result !== Int) return undefined;
  for (const sample = examples.slice(0, KNOBS.sample.first); sample.length <= KNOBS.sample.most;) {
    const outputs = sample.map(({ output }) => String(output as string | bigint));
    const learn = fun.result === Int ? learnNumber : learnProgram;
    const term = (await finished(learn(sourcesOf(fun, sample), outputs), signal))?.term();
    if (!term || isRote(term, examples)) return undefined;
    const run = compile(term, fun.parameters);
    const failed = examples.find(({ inputs, output }) => run(inputs) !== output);
    if (!failed) return term;
    if (sample.includes(failed)) return undefined;
    sample.push(failed);
  }
  return undefined;
}

function testFor(fun: SynthFun, examples: readonly Sample[]): Term | undefined {
  const agree = (passes: readonly boolean[]): boolean[] => examples.map(({ output }, i) => output === passes[i]);
  const guard = guardsOf(sourcesOf(fun, examples)).find(({ passes }) => new Set(agree(passes)).size === 1);
  return guard && (agree(guard.passes)[0] ? guard.term() : not(guard.term()));
}

function sourcesOf(fun: SynthFun, sample: readonly Sample[]): Extract[] {
  return fun.parameters.flatMap((parameter, i) => {
    const term = parameter.sort === Int ? app("str.from_int", parameter) : parameter;
    if (term.sort !== Str) return [];
    const run = compile(term, [parameter]);
    return { texts: sample.map(({ inputs }) => run([inputs[i]]) as string), cost: 0, term: () => term };
  });
}

async function finished<T>(work: Generator<void, T>, signal: AbortSignal): Promise<T> {
  for (let step = work.next(), rested = performance.now(); ; step = work.next()) {
    if (step.done) return step.value;
    if (performance.now() - rested < KNOBS.slice) continue;
    await yieldControl(signal);
    rested = performance.now();
  }
}
