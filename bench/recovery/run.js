// usage: node bench/recovery/run.js [--blind] [--seed N] [REGEX OF NAMES], after `npm run build`
// Recovers formulas from oracles and from examples, and checks each at inputs of its own. --blind hides the oracles' source.
import { parseArgs } from "node:util";
import { printTerm, Session } from "../../dist/index.js";
import { examples } from "./examples.js";
import { rules } from "./rules.js";
import { words } from "./words.js";

const MILLISECONDS = 10_000;
const { values: flags, positionals } = parseArgs({
  options: { blind: { type: "boolean" }, seed: { type: "string", default: "0" } },
  allowPositionals: true,
});

/** `check` is the text of a function of the solution, which throws where that is wrong. */
async function attempt({ name, oracle, text, check }) {
  const session = new Session({ options: { ":timeout": MILLISECONDS, ":random-seed": Number(flags.seed) } });
  const last = async (cell) => (await session.run(cell)).outputs.findLast(({ kind }) => kind !== "notice");
  const source = flags.blind ? `eval(atob("${btoa(oracle)}"))` : oracle;
  if (oracle) await session.run(`%%js\nconst code = ${source};\nexport const oracle = (...args) => code(...args);`);
  const started = performance.now();
  const output = await last(text);
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  const fault = output.answer?.solution && (await last(`%%js\n(${check})(solution.f);`))?.error?.message;
  await session.close();
  const outcome = fault ? "mistaken" : output.answer?.solution ? "right" : "none";
  const [definition] = output.answer?.solution?.values() ?? [];
  const body = output.error?.message ?? (definition ? printTerm(definition.body) : output.answer.reason);
  const rounds =
    output.run?.steps.flatMap(({ step }) => (step.kind === "round" ? step.milliseconds.synthesis : [])) ?? [];
  const searching = (rounds.reduce((a, b) => a + b, 0) / 1000).toFixed(1);
  const figures = `${seconds} s (${searching} searching) ${rounds.length} rounds ${output.run?.calls} calls`;
  console.log(`${outcome.padEnd(8)} ${figures} ${name} [${output.answer?.engine ?? ""}] ${fault || ""} ${body}`);
  return outcome;
}

const tally = {};
for (const [family, tasks] of Object.entries({ rules, ...words, examples })) {
  for (const task of tasks) {
    const name = `${family}/${task.name}`;
    if (!new RegExp(positionals[0] ?? "").test(name)) continue;
    (tally[family] ??= { right: 0, mistaken: 0, none: 0 })[await attempt({ ...task, name })]++;
  }
}
console.table(tally);
