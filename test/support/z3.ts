// Native Z3, as a judge that shares no code with ours.
import { spawn, spawnSync } from "node:child_process";
import { createInterface } from "node:readline";
import { afterAll } from "vitest";

export const hasZ3: boolean = spawnSync("z3", ["--version"]).status === 0;

export function nativeZ3(script: string): string {
  return spawnSync("z3", ["-in", "-T:60"], { input: script, encoding: "utf8" }).stdout;
}

export function verdictsIn(responses: string): string[] {
  return responses.split(/\r?\n/).filter((line) => /^(sat|unsat|unknown)$/.test(line));
}

/** The verdicts for a script. Some may be missing, if Z3 gave up. */
export type Judge = (script: string) => Promise<string[]>;

const PATIENCE_MILLISECONDS = 20_000;

/** One process for many scripts. If it overruns its own time limit, it is replaced. */
export function sharedZ3(): Judge {
  const start = () => {
    const child = spawn("z3", ["-in"], { stdio: ["pipe", "pipe", "ignore"] });
    return { child, lines: createInterface({ input: child.stdout })[Symbol.asyncIterator]() };
  };
  let z3: ReturnType<typeof start> | undefined;
  afterAll(() => void z3?.child.kill());
  const ask: Judge = async (script) => {
    const { child, lines } = (z3 ??= start());
    const timer = setTimeout(() => child.kill("SIGKILL"), PATIENCE_MILLISECONDS);
    child.stdin.write(`${script} (echo "done")\n`);
    let reply = "";
    let line = await lines.next();
    for (; !line.done && line.value !== "done"; line = await lines.next()) reply += `${line.value}\n`;
    clearTimeout(timer);
    if (line.done) z3 = undefined;
    if (/^\(error(?!.*canceled)/m.test(reply)) throw new Error(`${reply}in ${script}`);
    return verdictsIn(reply);
  };
  // A scope costs a thirtieth of a reset, but Z3 is weaker inside one.
  return async (script) => {
    const quick = script.includes("(set-logic") ? [] : await ask(`(set-option :timeout 200) (push) ${script} (pop)`);
    if (quick.length > 0 && !quick.includes("unknown")) return quick;
    return ask(`(reset) (set-option :timeout 1000) ${script} (reset)`);
  };
}
