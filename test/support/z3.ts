// Native Z3, as a judge that shares no code with ours.
import { spawnSync } from "node:child_process";

export const hasZ3: boolean = spawnSync("z3", ["--version"]).status === 0;

export function nativeZ3(script: string): string {
  return spawnSync("z3", ["-in", "-T:60"], { input: script, encoding: "utf8" }).stdout;
}

export function verdictsIn(responses: string): string[] {
  return responses.split(/\r?\n/).filter((line) => /^(sat|unsat|unknown)$/.test(line));
}
