import { spawnSync } from "node:child_process";
import { printTerm } from "../../src/terms/printing/print.js";

export const signal = new AbortController().signal;

export function isInstalled(program) {
  return spawnSync(program, ["--version"]).status === 0;
}

/** A model as names and SMT-LIB text. */
export function shown(answer) {
  return Object.fromEntries([...answer.model].map(([symbol, value]) => [symbol.name, printTerm(value)]));
}

/** Sixteen pigeons in fifteen holes, as declarations and a formula: no solver ends this within a test. */
export function pigeonhole() {
  const pigeons = Array.from({ length: 16 }, (_, i) => i);
  const holes = pigeons.slice(1);
  const declarations = pigeons.flatMap((p) => holes.map((h) => `(declare-const p${p}_${h} Bool)`));
  const housed = pigeons.map((p) => `(or ${holes.map((h) => `p${p}_${h}`).join(" ")})`);
  const alone = holes.flatMap((h) =>
    pigeons.flatMap((p) => pigeons.slice(0, p).map((q) => `(not (and p${p}_${h} p${q}_${h}))`)),
  );
  return { declarations: declarations.join(""), formula: `(and ${[...housed, ...alone].join(" ")})` };
}

export function isRunning(pid) {
  try {
    process.kill(pid, 0);
  } catch {
    return false;
  }
  // An orphan that nobody reaps has ended all the same.
  const { stdout } = spawnSync("ps", ["-o", "stat=", "-p", String(pid)], { encoding: "utf8" });
  return !stdout?.trim().startsWith("Z");
}
