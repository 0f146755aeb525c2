import { afterEach, expect } from "vitest";
import { Session } from "../../src/platform/node.js";
import type { SynthesisOutput } from "../../src/session/outputs.js";
import { printTerm } from "../../src/terms/printing/print.js";

const open: Session[] = [];
afterEach(() => Promise.all(open.splice(0).map((session) => session.close())));

/** Runs cells, the last of which synthesizes. `value` then evaluates a term under the solution. */
export async function synthesize(...cells: string[]) {
  const session = new Session({ options: { ":timeout": 60_000 } });
  open.push(session);
  const run = async (cell: string) => {
    const { outputs } = await session.run(cell);
    expect(outputs.filter((output) => output.kind === "error")).toEqual([]);
    return outputs;
  };
  const outputs = [];
  for (const cell of cells) outputs.push(...(await run(cell)));
  const results = outputs.filter((output): output is SynthesisOutput => output.kind === "check-synth");
  const { answer, run: record } = results.at(-1)!;
  return {
    answer,
    answers: results.map((result) => result.answer),
    rounds: record.steps.flatMap(({ step }) => (step.kind === "round" ? [step] : [])),
    calls: record.calls,
    async value(term: string) {
      const output = (await run(`(eval ${term})`)).find((output) => output.kind === "term");
      return printTerm(output!.term);
    },
    /** Whether the solver proves a claim about the solution. Its variables are the Ints `a` and `b`. */
    async proves(claim: string) {
      const query = `(push) (assert (not (forall ((a Int) (b Int)) ${claim}))) (check-sat) (pop)`;
      return (await run(query)).find((output) => output.kind === "check-sat")!.answer.kind === "unsat";
    },
  };
}
