// usage: node bench/puzzles/run.js [STRATEGY...], after `npm run build`
import { printTerm, Session } from "../../dist/index.js";
import { puzzles } from "./puzzles.js";

const MILLISECONDS = 20_000;

async function attempt({ name, oracles, text, holds }, strategy) {
  const session = new Session({ options: { ":timeout": MILLISECONDS, ":strategy": strategy } });
  const last = async (cell) => (await session.run(cell)).outputs.at(-1);
  const value = async (term) => BigInt(printTerm((await last(`(eval ${term})`)).term).replace("#", "0"));
  await session.run(`%%js\n${oracles}`);
  const started = performance.now();
  const { answer, run } = await last(text);
  const seconds = (performance.now() - started) / 1000;
  const undecided = ["unknown", "fail"].includes(answer.kind);
  const right = undecided || (["sat", "solved"].includes(answer.kind) && (await holds(value)));
  await session.close();
  if (!right) process.exitCode = 1;
  return {
    puzzle: name,
    strategy,
    verdict: right ? answer.kind : `WRONG ${answer.kind}`,
    seconds: Number(seconds.toFixed(2)),
    calls: run.calls,
    "calls a second": Math.round(run.calls / seconds),
  };
}

const rows = [];
for (const puzzle of puzzles) {
  for (const strategy of process.argv.length > 2 ? process.argv.slice(2) : ["auto", "textbook"]) {
    rows.push(await attempt(puzzle, strategy));
  }
}
console.table(rows);
