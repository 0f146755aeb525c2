import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { curveKeyPair } from "zeromq";
import type { Received } from "../../src/jupyter/client/kernel.js";
import type { LocalKernel } from "../../src/jupyter/client/local.js";
import { asObject } from "../../src/jupyter/protocol/json.js";
import { kernelSpec } from "../../src/jupyter/setup/kernelspec.js";
import { Random } from "../../src/support/random.js";
import { descendantsOf, patiently, runCell, stillRunning } from "../jupyter/support.js";
import { endless, factors, isPrime, started } from "./support.js";

const plainText = ({ content }: Received) => (content.data as Record<string, string> | undefined)?.["text/plain"] ?? "";

/** Resolves once the cell has shown something that matches, while it goes on. */
function showing(kernel: LocalKernel, code: string, pattern: RegExp) {
  const messages: Received[] = [];
  return new Promise<{ reply: Promise<Received>; messages: Received[] }>((resolve, reject) => {
    const onMessage = (message: Received) => {
      messages.push(message);
      if (pattern.test(plainText(message) || String(message.content.text))) resolve({ reply, messages });
    };
    const reply = kernel.execute(code, { onMessage });
    reply.then(({ content }) => reject(new Error(JSON.stringify(content))), reject);
  });
}

/** A kernel that has factored 91 once. */
async function primed(options?: Parameters<typeof started>[0]): Promise<LocalKernel> {
  const kernel = await started(options);
  await runCell(kernel, isPrime);
  await runCell(kernel, factors);
  expect((await runCell(kernel, "(check-sat)")).text).toMatch(/^sat\n.*\np = 7 .*\nq = 13 /);
  return kernel;
}

async function expectWhole(kernel: LocalKernel): Promise<void> {
  expect((await runCell(kernel, "(and (isPrime p) (isPrime 13))")).text).toMatch(
    /^true\s+2 assumptions reused · 0 new/,
  );
  expect((await runCell(kernel, "(check-sat)")).text).toMatch(/^sat\n.*\np = 7 /);
}

/** The session's process is the kernel's only child. */
const sessionOf = (kernel: LocalKernel) => descendantsOf(kernel.process.pid)[0];

describe("a cell", () => {
  it("that is wrong gets its place, an underline and a hint, and changes nothing", async () => {
    const kernel = await primed();
    const { content } = (await runCell(kernel, "(assert false)\n(assert (isPrim p))")).reply;
    expect(content.evalue).toMatch(/^In\[4\]:2:10: /);
    expect(String(content.traceback)).toMatch(/\^{6}[^]*hint:.*isPrime/);
    await expectWhole(kernel);
  });

  it("replaces its last run, and makes those below stale, also over CurveZMQ", async () => {
    const { publicKey, secretKey } = curveKeyPair();
    const kernel = await started({ connection: { curve_publickey: publicKey, curve_secretkey: secretKey } });
    await runCell(kernel, "(define-const k Int 1)", { cellId: "a" });
    expect((await runCell(kernel, "(+ k 1)", { cellId: "b" })).text).toBe("2");
    const { reply } = await runCell(kernel, "(define-const k Int 5)", { cellId: "a" });
    expect(reply.metadata).toEqual({ smto: { staleCells: ["b"] } });
    expect((await runCell(kernel, "(+ k 1)", { cellId: "b" })).text).toBe("6");
  });

  it.each([
    [{ store_history: false }, "ok"],
    [{ silent: true }, "error"],
  ])("that is run with %j leaves a later use of its names %s", async (flags, status) => {
    const kernel = await started();
    await kernel.request("execute_request", { code: "(define-const k Int 1)", ...flags });
    expect((await kernel.execute("(+ k 1)")).content.status).toBe(status);
  });

  it("that VS Code has deleted is named where it may matter, and can be dropped", async () => {
    const kernel = await started();
    const run = (code: string, cell: number) =>
      runCell(kernel, code, { cellId: `vscode-notebook-cell:/a.ipynb#W${cell}sZmlsZQ%3D%3D` });
    await run("(declare-const x Int)", 0);
    await run("(assert (< x 0))", 1);
    const query = async () => (await run("(assert (> x 5)) (check-sat)", 2)).messages.map(plainText).join("\n");
    expect(await query()).toMatch(/^unsat$[^]*In\[2\] \(assert \(< x 0\)\)[^]*%drop In\[2\]/m);
    expect(String((await run("(declare-const x Int)", 3)).reply.content.traceback)).toContain("%drop In[1]");
    await run("%drop In[2]", 3);
    expect(await query()).toMatch(/^sat$/m);
  });

  it("of 1,000 answers gives them all, in few messages", async () => {
    const numbers = Array.from({ length: 1000 }, (_, i) => i);
    const { messages } = await runCell(await started(), numbers.map((i) => `(+ ${i} 0)`).join("\n"));
    const answers = messages.flatMap((message) =>
      (plainText(message) || String(message.content.text ?? "")).split("\n"),
    );
    expect(answers.filter(Boolean)).toEqual(numbers.map(String));
    expect(messages.length).toBeLessThan(600);
  });
});

describe("an interrupt", () => {
  it("ends a query whose table was growing in one display, and keeps the session", async () => {
    const kernel = await primed();
    await runCell(kernel, endless[0]);
    const { reply, messages } = await showing(kernel, endless[1], /^searching…\n\d\d+ rounds/);
    await kernel.interrupt();
    expect((await reply).content.ename).toBe("Interrupted");
    const frames = messages.filter(({ content }) => asObject(content.transient).display_id);
    expect(frames.map(({ type }) => type).join()).toMatch(/^display_data(,update_display_data)+$/);
    expect(new Set(frames.map(({ content }) => JSON.stringify(content.transient))).size).toBe(1);
    expect(plainText(frames[frames.length - 1])).toMatch(/^fail\n.*interrupted[^]*refuted/i);
    expect((await runCell(kernel, "(isPrime 13)")).text).toMatch(/^true\s+1 assumption reused/);
  });

  it("at any moment, many in a row or while idle, leaves only right answers", async () => {
    const [kernel, random] = [await primed(), new Random(7)];
    for (let i = 0; i < 30; i++) {
      const cell = runCell(kernel, `(check-sat-assuming ((> p ${i % 10})))`);
      await sleep(random.below(25));
      await Promise.all(Array.from({ length: 1 + random.below(4) }, kernel.interrupt));
      const { reply, text } = await cell;
      if (reply.content.ename !== "Interrupted") expect(text).toMatch(i % 10 < 7 ? /^sat\n/ : /^unsat\n/);
    }
    expect((await runCell(kernel, "(check-sat)")).text).toMatch(/^sat\n.*\np = 7 /);
  });
});

describe.skipIf(process.platform === "win32")("the session is rebuilt, with its model and assumptions", () => {
  it("when it hangs and is interrupted", async () => {
    const kernel = await primed();
    await runCell(kernel, endless[0]);
    const { reply } = await showing(kernel, endless[1], /^searching/);
    const family = descendantsOf(kernel.process.pid);
    process.kill(family[0], "SIGSTOP");
    await kernel.interrupt();
    expect((await reply).content).toMatchObject({ ename: "Interrupted", evalue: expect.stringContaining("restarted") });
    await expectWhole(kernel);
    await expect.poll(() => stillRunning(family), patiently).toEqual([]);
  });

  it("when it dies in a query, and again between cells", async () => {
    const kernel = await primed();
    await runCell(kernel, endless[0]);
    const { reply, messages } = await showing(kernel, endless[1], /^searching/);
    process.kill(sessionOf(kernel), "SIGKILL");
    expect((await reply).content.evalue).toBe("The session was killed by SIGKILL, and was restarted.");
    expect(plainText(messages.findLast(plainText)!)).toMatch(/^stopped/);
    await expectWhole(kernel);

    const second = sessionOf(kernel);
    process.kill(second, "SIGKILL");
    await expect.poll(() => descendantsOf(kernel.process.pid), patiently).not.toContain(second);
    await expectWhole(kernel);
  });

  it.each([
    ["execute_request", { code: "(isPrime p)" }, { status: "ok" }],
    ["complete_request", { code: "(isPri", cursor_pos: 6 }, { matches: ["isPrime"] }],
  ] as const)("when it dies before it has read the next %s, which is then answered", async (type, content, wanted) => {
    const kernel = await primed();
    const session = sessionOf(kernel);
    process.kill(session, "SIGSTOP");
    const reply = kernel.request(type, content);
    await sleep(300);
    process.kill(session, "SIGKILL");
    expect((await reply).content).toMatchObject(wanted);
    await expectWhole(kernel);
  });
});

describe.skipIf(process.platform === "win32")("no process is left, though an oracle spins,", () => {
  const launch = `require("child_process").spawn(process.argv[1], process.argv.slice(2), { stdio: "inherit" })`;
  const wrapped = [process.execPath, "-e", launch, ...kernelSpec().argv];
  const restart = (kernel: LocalKernel) =>
    kernel.request("shutdown_request", { restart: true }, { channel: "control" });
  const kill = (kernel: LocalKernel) => kernel.process.kill("SIGKILL");

  it.each([
    ["after a shutdown for restart", restart, undefined],
    ["when the kernel is killed", kill, undefined],
    ["when its parent is killed", kill, wrapped],
  ])("%s", async (_, end, argv) => {
    const kernel = await primed({ argv });
    await runCell(kernel, "%%js\nexport function spin() { for (;;); }");
    const { reply } = await showing(
      kernel,
      "(declare-oracle-fun spin (Int) Bool) (assert (spin p)) (check-sat)",
      /^solving/,
    );
    reply.catch(() => {});
    const family = descendantsOf(kernel.process.pid);
    await Promise.all([once(kernel.process, "exit"), end(kernel)]);
    await expect.poll(() => stillRunning(family), patiently).toEqual([]);
  });
});
