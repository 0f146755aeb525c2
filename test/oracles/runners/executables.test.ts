import { readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { Desk, failure, hasShell, range, signal } from "../desk.js";

describe.skipIf(!hasShell)("executables", () => {
  const desk = new Desk();
  beforeEach(() => desk.reset());
  afterEach(() => vi.unstubAllEnvs());
  const log = () => readFileSync(join(desk.folder, "log"), "utf8");

  it.each([
    ["Int", "(- 7)", "(- 7)", "-7"],
    ["Real", "(- 1.5)", "(- 1.5)", "-1.5"],
    ["Real", "(/ (- 1) 3)", "(/ (- 1) 3)", "-1 / 3"],
    ["(_ BitVec 8)", "#x0f", "#x0f", "15"],
    ["String", '"$(a) ""b"" ;"', '"$(a) ""b"" ;"', '"$(a) ""b"" ;"'],
    ["Float32", "((_ to_fp 8 24) RNE 0.1)", "(fp #b0 #b01111011 #b10011001100110011001101)", "0.10000000149011612"],
    ["Float16", "(_ -oo 5 11)", "(fp #b1 #b11111 #b0000000000)", "-inf"],
  ])("write the %s %s in both conventions", async (sort, value, standard, delphi) => {
    desk.shell("spy", 'printf "%s|" "$@" > log; echo true');
    await (await desk.declare(`(declare-oracle-fun f (${sort} Bool) Bool ./spy)`)).ask(value, "true");
    expect(log()).toBe(`${standard}|true|`);
    await (await desk.declare(`(declare-oracle-fun f ./spy (${sort} Bool) Bool)`)).ask(value, "true");
    expect(log()).toBe(`${delphi}|true|`);
  });

  it("get a function as a lambda, or under the name that it has in the problem", async () => {
    desk.shell("spy", 'printf "%s" "$1" > log; echo true');
    const byte = "(_ BitVec 8)";
    const candidate = `(lambda ((v ${byte})) (bvadd v #x05))`;
    await (await desk.declare(`(declare-oracle-fun ok ((-> ${byte} ${byte})) Bool ./spy)`)).ask(candidate);
    expect(log()).toBe(candidate);
    const text = `(synth-fun shade ((p ${byte})) ${byte}) (declare-oracle-fun ok ./spy ((-> ${byte} ${byte})) Bool)`;
    await (await desk.declare(text)).ask(candidate);
    expect(log()).toBe(`(define-fun shade ((p ${byte})) ${byte} (bvadd p (_ bv5 8)))`);
  });

  it("get their inputs in a file under :file", async () => {
    desk.shell("spy", 'cat "$1" > log; echo "(3)"');
    expect(await (await desk.declare("(declare-oracle-fun f (Int Bool) Int ./spy :file)")).ask("(- 1)", "true")).toBe(
      "3",
    );
    expect(log()).toBe("((- 1) true)\n");
  });

  it("may exit with 10, whatever they answer", async () => {
    desk.shell("ten", 'echo "$1"; exit 10');
    const { ask } = await desk.declare("(declare-oracle-fun f ./ten (Bool) Bool)");
    expect([await ask("true"), await ask("false")]).toEqual(["true", "false"]);
  });

  it("run side by side", async () => {
    desk.shell("meet", 'touch "here$1"; until [ -e "here$((1 - $1))" ]; do sleep 0.01; done; echo "$1"');
    expect(
      await (await desk.declare("(declare-oracle-fun f ./meet (Int) Int)")).oracle.probe(range(2), signal),
    ).toEqual([0n, 1n]);
  });

  it("run one at a time if they take a function", async () => {
    desk.shell("alone", "mkdir lock || exit 1; sleep 0.02; rmdir lock; echo true");
    const { ask } = await desk.declare("(declare-oracle-fun ok ./alone ((-> Int Int)) Bool)");
    const answers = await Promise.all([1, 2, 3].map((k) => ask(`(lambda ((x Int)) ${k})`)));
    expect(answers).toEqual(["true", "true", "true"]);
  });

  it.each([
    ["(true 4)", "false", ["true 4"]],
    ["(false 0)", "true", ["false 0"]],
    ["(true)", "true", []],
    ["(false)", "false", []],
  ])("run once for both halves of a correctness oracle that prints %s", async (reply, correct, responses) => {
    desk.shell("judge", `echo run >> log; echo "${reply}"`);
    desk.write("log", "");
    const { ask, query } = await desk.declare("(synth-fun f ((x Int)) Int) (declare-correctness-cex-oracle f ./judge)");
    const candidate = "(lambda ((x Int)) x)";
    expect([await ask(candidate), await query(candidate), log()]).toEqual([correct, responses, "run\n"]);
  });

  it("lose their assumptions when they change", async () => {
    for (const k of ["1", "1", "22"]) {
      desk.shell("constant", `echo ${k}`);
      expect(await (await desk.declare("(declare-oracle-fun f ./constant (Int) Int)")).ask("0")).toBe(k);
    }
    expect(desk.notices).toHaveLength(1);
  });

  it("come after code and before built-ins", async () => {
    const ask = async () => (await desk.declare("(declare-oracle-fun isprime (Int) Bool)")).ask("4");
    vi.stubEnv("PATH", desk.folder + delimiter + "/nowhere");
    expect(await ask()).toBe("false");
    desk.shell("isprime", "echo true");
    expect(await ask()).toBe("true");
    await desk.cell("js", "export const isprime = () => false;");
    expect(await ask()).toBe("false");
  });

  describe("under noExec", () => {
    const wary = new Desk({ noExec: true });
    it("are refused, while built-ins work", async () => {
      wary.shell("isprime", "echo true");
      wary.shell("other", "echo true");
      vi.stubEnv("PATH", wary.folder);
      for (const name of ["./isprime", "other"]) {
        expect((await failure(async () => await wary.declare(`(declare-oracle-fun f (Int) Bool ${name})`))).code).toBe(
          "no-exec",
        );
      }
      expect(await (await wary.declare("(declare-oracle-fun isprime (Int) Bool)")).ask("4")).toBe("false");
    });
  });
});
