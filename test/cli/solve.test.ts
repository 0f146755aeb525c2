import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { describe, expect, it } from "vitest";
import { packagePath, programPath } from "../../src/support/paths.js";
import { temporaryFolder } from "../support/session.js";

const folder = temporaryFolder();
const FILES = {
  "oracles.mjs": "export const twice = (n) => { console.log('asked'); return 2n * n; };",
  "ground.smt2": "(declare-oracle-fun twice (Int) Int) (assert (= (twice 4) 8)) (check-sat)",
  "bad.smt2": '(echo "before")\n(assert (+ 1 true))',
  "empty.smt2": "",
  "all.smt2": "(declare-const n Int) (assert (< 0 n 3)) (check-allsat (n (- n)))",
  "exec.smt2": "(declare-oracle-fun f (Int) Int ./f) (f 1)",
  "twice.sl": `(declare-oracle-fun twice (Int) Int) (synth-fun f ((x Int)) Int ((S Int)) ((S Int (x (+ S S)))))
    (declare-var x Int) (constraint (= (f x) (twice x))) (set-option :test-points 20) (check-synth)`,
};
for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);

function smto(line: string) {
  return spawnSync(process.execPath, [programPath("smto"), ...line.split(" ")], { cwd: folder, encoding: "utf8" });
}

describe("smto solve", () => {
  it("keeps standard output for responses", () => {
    const { status, stdout, stderr } = smto("solve ground.smt2 --oracles oracles.mjs");
    expect([status, stdout, stderr]).toEqual([0, "sat\n", "asked\n"]);
  });

  it("lists all the models, as text and as JSON", () => {
    const text = "(\n  ((n 1) ((- n) (- 1)))\n  ((n 2) ((- n) (- 2)))\n)\n; 2 models, proved to be all\n";
    expect(smto("solve all.smt2").stdout).toBe(text);
    expect(JSON.parse(smto("solve all.smt2 --json").stdout)).toMatchObject({
      kind: "check-allsat",
      verdict: "sat",
      models: [{ n: "1", "(- n)": "(- 1)" }, { n: "2" }],
      complete: true,
    });
  });

  it("says that a file is empty", () => {
    expect(smto("solve empty.smt2")).toMatchObject({
      status: 0,
      stdout: "",
      stderr: "; warning: empty.smt2 is empty.\n",
    });
  });

  it("fails on a tested candidate unless it is accepted", () => {
    const refused = smto("solve twice.sl --oracles oracles.mjs --trace");
    expect(refused.stdout).toBe("fail\n");
    expect(refused.stderr).toMatch(/f = \(\+ x x\)[^]*tested on \d+ inputs, not proved[^]*define-fun f/);
    const accepted = JSON.parse(smto("solve twice.sl --oracles oracles.mjs --accept-tested --json").stdout);
    expect(accepted).toMatchObject({ verdict: "tested", response: "(\n  (define-fun f ((x Int)) Int (+ x x))\n)" });
    expect(accepted.oracleCalls).toBeGreaterThan(0);
  });

  it.each([
    ["solve bad.smt2", 1, /^before\n\(error "bad.smt2:2:14: /],
    ["solve exec.smt2 --no-exec", 1, /refused/],
    ["solve missing.smt2", 1, /Cannot read missing.smt2/],
    ["solve ground.smt2 --timeout soon", 2, /^$/],
    ["solve ground.smt2 --timeout 0.001", 0, /^unknown\n$/],
  ])("%s exits with %i", (line, code, output) => {
    const { status, stdout } = smto(line.replace("--timeout 0.001", "$& --oracles oracles.mjs"));
    expect([status, stdout]).toEqual([code, expect.stringMatching(output)]);
  });

  it("answers standard input as it arrives", async () => {
    const child = spawn(process.execPath, [programPath("smto"), "solve", "-"]);
    for (const [question, answer] of [
      ["(+ 1 2)", "3\n"],
      ["(* 2 3)", "6\n"],
    ]) {
      child.stdin.write(question);
      expect(String((await once(child.stdout, "data"))[0])).toBe(answer);
    }
    child.stdin.write("(exit)");
    expect((await once(child, "exit"))[0]).toBe(0);
  });

  it("has a deadline that breaks into a thread which never yields, and says nothing of a debugger", () => {
    const contents = `import { enforceDeadline } from "./deadline.js";
      enforceDeadline(0, () => { console.error("late"); process.exit(7); });
      for (;;);`;
    const outfile = join(folder, "spin.mjs");
    const stdin = { contents, resolveDir: packagePath("src/cli") };
    buildSync({ stdin, outfile, bundle: true, platform: "node", format: "esm" });
    const ended = spawnSync(process.execPath, [outfile], { timeout: 60_000, encoding: "utf8" });
    expect(ended).toMatchObject({ status: 7, stderr: "late\n" });
  });
});

it("smto check reports each bad file, and starts no oracle", () => {
  const { status, stdout, stderr } = smto("check exec.smt2 bad.smt2 twice.sl");
  expect([status, stdout]).toEqual([1, ""]);
  expect(stderr).toMatch(/^bad.smt2:2:14: .*\n {2}2 \| \(assert \(\+ 1 true\)\)\n {4}\| {14}\^{4}\nhint: .*\n$/);
});
