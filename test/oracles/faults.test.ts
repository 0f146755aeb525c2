// After each fault the message is clear, what the oracle said before is kept, and it answers again.
import { spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { programPath } from "../../src/support/paths.js";
import { Stopped } from "../../src/support/stop.js";
import { Desk, ends, failure, hasPython, hasShell, range, signal } from "./desk.js";

const desk = new Desk();
const DECLARATION = "(declare-oracle-fun f (Int) Int)";
const PROGRAM = "(declare-oracle-fun f (Int) Int ./f)";
beforeEach(() => desk.reset());
beforeAll(() => void vi.stubEnv("SMTO_ORACLE_MEMORY", "64"));
afterAll(() => vi.unstubAllEnvs());

/** An oracle that misbehaves on 13 and is otherwise the identity. */
const WRITERS = {
  js: (action: string) => desk.cell("js", `export async function f(n) { if (n === 13n) { ${action} } return n; }`),
  python: (action: string) =>
    desk.cell("python", `import os, time, subprocess\ndef f(n):\n  if n == 13:\n    ${action}\n  return n`),
  shell: async (action: string) => desk.shell("f", `if [ "$1" = 13 ]; then ${action}; fi; echo "$1"`),
};
const AVAILABLE = { js: true, python: hasPython, shell: hasShell };
const declarationOf = (kind: string) => (kind === "shell" ? PROGRAM : DECLARATION);

const FAULTS = [
  ["js", "throws", 'throw new Error("no luck")', "oracle-failed", /threw Error: no luck/],
  ["js", "throws what is no error", "throw { code: 4 }", "oracle-failed", /threw { code: 4 }/],
  ["js", "throws later", 'await new Promise(() => setTimeout(() => { throw Error("x") }))', "oracle-failed", /ended/],
  ["js", "recurses for ever", "(function g() { g(); })()", "oracle-failed", /call stack/],
  ["js", "exits", "process.exit(3)", "oracle-failed", /exited with code 3/],
  ["js", "spins", "for (;;);", "oracle-timeout", /no answer within/],
  ["js", "never resolves", "await new Promise(() => {})", "oracle-timeout", /no answer within/],
  ["js", "floods", 'for (;;) console.log("x".repeat(99999))', "oracle-flood", /16 MB/],
  ["js", "eats the heap", "for (const a = []; ; ) a.push(new Array(1e6).fill(0))", "oracle-memory", /64 MB/],
  ["js", "eats buffers", "const a = Buffer.alloc(2e8, 1); for (;;) a[0]++", "oracle-memory", /64 MB/],
  ["js", "gives the wrong sort", "return true", "oracle-sort", /returned true, which is not a value of sort Int/],
  ["python", "throws", 'raise KeyError("k")', "oracle-failed", /threw KeyError: 'k'/],
  ["python", "exits", "os._exit(3)", "oracle-failed", /exited with code 3/],
  ["python", "spins", "while True: pass", "oracle-timeout", /no answer within/],
  ["python", "floods", 'while True: os.write(1, b"x" * 99999)', "oracle-flood", /16 MB/],
  ["python", "eats memory", 'kept = b"x" * 10**8; time.sleep(999)', "oracle-memory", /64 MB/],
  ["python", "gives the wrong sort", "return {1}", "oracle-sort", /returned {1}/],
  ["shell", "fails", "echo 13; echo oops >&2; exit 3", "oracle-failed", /exited with code 3/],
  ["shell", "crashes", "kill -SEGV $$", "oracle-failed", /killed by SIGSEGV/],
  ["shell", "hangs", "sleep 999", "oracle-timeout", /no answer within/],
  ["shell", "floods", "yes", "oracle-flood", /16 MB/],
  ["shell", "is silent", "exit", "oracle-sort", /printed nothing/],
  ["shell", "gives the wrong sort", "echo true; exit", "oracle-sort", /printed true, which is not a value of sort Int/],
] as const;

describe("an oracle", () => {
  for (const [kind, fault, action, code, message] of FAULTS) {
    it.skipIf(!AVAILABLE[kind])(`in ${kind} that ${fault}`, async () => {
      await WRITERS[kind](action);
      await (await desk.declare(declarationOf(kind))).ask("1");
      const timeout = code === "oracle-timeout" ? 150 : undefined;
      const error = await failure((await desk.declare(declarationOf(kind), { timeout })).ask("13"));
      expect(error.message).toMatch(/^The oracle call \(f 13\) /);
      expect([error.message, error.code]).toEqual([expect.stringMatching(message), code]);
      expect(desk.printed.length).toBeLessThan(101_000);
      const { ask, oracle } = await desk.declare(declarationOf(kind));
      expect([await ask("1"), await ask("2"), oracle.usage.calls]).toEqual(["1", "2", 1]);
    });
  }

  it("that dies in a large batch fails on that input alone", async () => {
    await desk.cell("js", "export const f = (n) => (n === 1313n ? process.exit(1) : n);");
    const { oracle } = await desk.declare(DECLARATION);
    const answers = await oracle.probe(range(3000), signal);
    expect(answers).toEqual(range(3000).map(([n]) => (n === 1313n ? undefined : n)));
    expect(oracle.failure([1313n])?.message).toMatch(/\(f 1313\) ended its process/);
  });

  it("is replayed quietly with the code that it needs", async () => {
    desk.write("k.mjs", "export default 5n;");
    await desk.cell("js", 'import five from "./k.mjs"; console.log("once"); export const k = five;');
    await desk.cell("js", "export const f = (n) => n + k;");
    await desk.registry.close();
    expect([await (await desk.declare(DECLARATION)).ask("1"), desk.printed]).toEqual(["6", "once\n"]);
  });

  it("stops at the budget of calls", async () => {
    await desk.cell("js", "export const f = (n) => n;");
    const { oracle } = await desk.declare(DECLARATION, { maxCalls: 100 });
    await expect(oracle.probe(range(500), signal)).rejects.toMatchObject({ why: "oracle-budget" });
    expect(oracle.assumptions).toHaveLength(100);
  });
});

describe.skipIf(!hasShell)("an executable", () => {
  it.each([
    ["./absent", "oracle-missing", /no file .*absent/],
    ["absent", "oracle-missing", /no function, executable or built-in/],
    ["./plain", "oracle-not-executable", /not executable/],
    ["./crlf", "oracle-failed", /could not be started \(ENOENT\)/],
  ])("named %s is refused", async (name, code, message) => {
    desk.write("plain", "#!/bin/sh\necho 1\n");
    desk.write("crlf", "#!/bin/sh\r\necho 1\r\n", 0o755);
    const error = await failure(async () => (await desk.declare(`(declare-oracle-fun f (Int) Int ${name})`)).ask("1"));
    expect([error.code, error.message, error.hint]).toEqual([code, expect.stringMatching(message), expect.any(String)]);
  });

  it("has its own words in the error", async () => {
    await WRITERS.shell("echo oops >&2; exit 3");
    expect((await failure((await desk.declare(PROGRAM)).ask("13"))).detail).toBe("oops");
  });
});

describe.skipIf(!hasShell)("no process is left", () => {
  let files = 0;
  /** A shell command that writes its pid and waits, and a wait for that pid. */
  function sleeper() {
    const name = `pid${++files}`;
    const path = join(desk.folder, name);
    const read = () => (existsSync(path) && Number(readFileSync(path, "utf8"))) || Promise.reject(new Error("no pid"));
    return {
      command: `sh -c 'echo $$ > ${name}; exec sleep 999'`,
      name,
      pid: () => vi.waitFor(read, { timeout: 60_000 }),
    };
  }
  const startsAndSpins = {
    js: (command: string) => `(await import("node:child_process")).exec(${JSON.stringify(command)}); for (;;);`,
    python: (command: string) => `subprocess.Popen(${JSON.stringify(command)}, shell=True)\n    while True: pass`,
    shell: (command: string) => `${command} & wait`,
  };

  it("by an executable that answers and leaves a child", async () => {
    const { command, name, pid } = sleeper();
    await WRITERS.shell(`${command} & until [ -s ${name} ]; do sleep 0.01; done`);
    expect(await (await desk.declare(PROGRAM)).ask("13")).toBe("13");
    await ends(await pid());
  });

  for (const kind of ["js", "python", "shell"] as const) {
    it.skipIf(!AVAILABLE[kind])(`by an interrupt of ${kind}`, async () => {
      const { command, pid } = sleeper();
      await WRITERS[kind](startsAndSpins[kind](command));
      const controller = new AbortController();
      const asked = (await desk.declare(declarationOf(kind))).oracle.ask([13n], controller.signal);
      const child = await pid();
      controller.abort(new Stopped("interrupted"));
      await expect(asked).rejects.toMatchObject({ why: "interrupted" });
      await ends(child);
      expect(await (await desk.declare(declarationOf(kind))).ask("2")).toBe("2");
    });

    it.skipIf(!AVAILABLE[kind])(`by ${kind} when the parent is killed`, async () => {
      const { command, pid } = sleeper();
      const made = await WRITERS[kind](startsAndSpins[kind](command));
      const args = [programPath("smto"), "solve", desk.write("p.smt2", `${declarationOf(kind)} (eval (f 13))`)];
      if (typeof made === "object") args.push("--oracles", desk.write(kind === "js" ? "m.mjs" : "m.py", made.text));
      const parent = spawn(process.execPath, args, { cwd: desk.folder, stdio: "ignore" });
      const child = await pid().finally(() => parent.kill("SIGKILL"));
      await ends(child);
    });
  }
});
