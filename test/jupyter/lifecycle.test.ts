import { once } from "node:events";
import { describe, expect, it, onTestFinished } from "vitest";
import type { Received } from "../../src/jupyter/client/kernel.js";
import { startLocalKernel, type LocalKernel } from "../../src/jupyter/client/local.js";
import { buildToy, descendantsOf, patiently, runCell, stillRunning } from "./support.js";

const toy = buildToy();

async function started(argv = toy): Promise<LocalKernel> {
  const kernel = await startLocalKernel({ argv });
  onTestFinished(kernel.close);
  return kernel;
}

/** Resolves once the cell is under way. */
function begin(kernel: LocalKernel, code: string): Promise<{ reply: Promise<Received> }> {
  return new Promise((resolve) => {
    const reply = kernel.execute(code, { onMessage: ({ type }) => type === "execute_input" && resolve({ reply }) });
    reply.catch(() => {});
  });
}

describe.each<[string, (kernel: LocalKernel) => unknown]>([
  ["a message", (kernel) => kernel.interrupt()],
  ["a message on shell", (kernel) => kernel.request("interrupt_request")],
  ["SIGINT", (kernel) => kernel.process.kill("SIGINT")],
])("an interrupt by %s", (_, interrupt) => {
  it("ends the cell and keeps the session, however often it comes", async () => {
    const kernel = await started();
    const { reply } = await begin(kernel, "sleep 600000");
    await Promise.all(Array.from({ length: 50 }, () => interrupt(kernel)));
    expect((await reply).content).toMatchObject({ status: "error", ename: "Interrupted" });
    expect((await runCell(kernel, "ran")).text).toBe('["sleep 600000"]');
  });

  it("is not held against the next cell when nothing runs", async () => {
    const kernel = await started();
    await interrupt(kernel);
    await kernel.request("kernel_info_request");
    expect((await kernel.execute("sleep 20")).content.status).toBe("ok");
  });
});

it("does not hold a SIGINT against a later cell that it notices at the same moment", async () => {
  const kernel = await started();
  await kernel.execute("stall 300");
  kernel.process.kill("SIGINT");
  expect((await kernel.execute("sleep 20")).content.status).toBe("ok");
});

describe("the kernel exits and leaves no process", () => {
  it.each(["control", "shell"] as const)("on a shutdown request on %s", async (channel) => {
    const kernel = await started();
    const child = Number((await runCell(kernel, "spawn")).text);
    const exit = once(kernel.process, "exit");
    const { content } = await kernel.request("shutdown_request", { restart: true }, { channel });
    expect([content, await exit, stillRunning([child])]).toEqual([{ status: "ok", restart: true }, [0, null], []]);
  });

  it("on SIGTERM, even if the cell ignores interrupts", async () => {
    const kernel = await started();
    const child = Number((await runCell(kernel, "spawn")).text);
    await begin(kernel, "hang");
    kernel.process.kill();
    expect([await once(kernel.process, "exit"), stillRunning([child])]).toEqual([[0, null], []]);
  });

  it("when its parent is killed", async () => {
    const launch = `require("child_process").spawn(process.argv[1], process.argv.slice(2), { stdio: "inherit" })`;
    const kernel = await started([process.execPath, "-e", launch, ...toy]);
    await runCell(kernel, "spawn");
    const family = descendantsOf(kernel.process.pid);
    expect(family).toHaveLength(2);
    kernel.process.kill("SIGKILL");
    await expect.poll(() => stillRunning(family), patiently).toEqual([]);
  });
});

it("tells a client that the kernel died", async () =>
  expect((await started()).execute("die")).rejects.toThrow("the kernel exited with code 3"));

it("tells a client that the kernel cannot start", () =>
  expect(startLocalKernel({ argv: ["no-such-kernel"] })).rejects.toThrow("the kernel could not be started"));
