// The kernel under Jupyter's own tools.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";
import { KernelAPI, KernelConnection, ServerConnection } from "@jupyterlab/services";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { packagePath } from "../../src/support/paths.js";
import { descendantsOf, notebookOf, patiently, scratch, stillRunning } from "../jupyter/support.js";
import { factors, isolated, isPrime, python, smto, startLab, token } from "./support.js";

const run = promisify(execFile);

describe("once installed", () => {
  const env = { ...isolated(), PATH: [dirname(python), process.env.PATH].join(delimiter) };
  beforeAll(() => run(process.execPath, [smto, "install"], { env }));

  it("passes jupyter_kernel_test", async () => {
    const { stderr } = await run(python, [packagePath("test/kernel/conformance.py")], { env });
    // The kernel has no pager, and never clears an output.
    expect(stderr).toMatch(/OK \(skipped=2\)/);
  });

  it("runs the tour under nbconvert", async () => {
    const args = ["-m", "nbconvert", "--execute", "--to", "html", "--stdout", packagePath("notebooks/01-tour.ipynb")];
    const { stdout } = await run(python, args, { env, maxBuffer: 2 ** 26 });
    for (const verdict of [">sat<", ">unsat<", ">solved<"]) expect(stdout).toContain(verdict);
    expect(stdout).not.toMatch(/solving…|searching…/);
  });

  it("is found sound by the doctor, who notices when it is gone", async () => {
    const doctor = () => run(process.execPath, [smto, "doctor"], { env });
    expect((await doctor()).stdout).toMatch(/^(ok .*\n)+$/);
    await run(process.execPath, [smto, "uninstall"], { env });
    await expect(doctor()).rejects.toMatchObject({ code: 1, stdout: expect.stringContaining("no smto kernelspec") });
  });
});

describe("through real servers", () => {
  let servers: Awaited<ReturnType<typeof startLab>>[] = [];
  beforeAll(async () => void (servers = await Promise.all([startLab(scratch()), startLab(scratch())])));
  afterAll(() => Promise.all(servers.map((server) => server.stop())));

  it("a @jupyterlab/services client runs cells, completes, inspects and restarts", async () => {
    const serverSettings = ServerConnection.makeSettings({ baseUrl: servers[0].url, token });
    const kernel = new KernelConnection({ model: await KernelAPI.startNew({}, serverSettings), serverSettings });
    async function execute(code: string): Promise<string> {
      const future = kernel.requestExecute({ code });
      let text = "";
      future.onIOPub = ({ content }) => void ("data" in content && (text = String(content.data["text/plain"])));
      const { content } = await future.done;
      return content.status === "ok" ? text : content.status;
    }
    await execute(isPrime);
    expect(await execute(`${factors} (check-sat)`)).toMatch(/^sat\n.*\np = 7 /);
    const { content: completions } = await kernel.requestComplete({ code: "(isPr", cursor_pos: 5 });
    expect(completions).toMatchObject({ matches: ["isPrime"], cursor_start: 1 });
    const { content: help } = await kernel.requestInspect({ code: "isPrime", cursor_pos: 2, detail_level: 0 });
    expect(help).toMatchObject({ data: { "text/plain": expect.stringMatching(/In\[2\][^]*isPrime\(7\) += true/) } });

    const [, ...family] = descendantsOf(servers[0].pid);
    await kernel.restart();
    expect([await execute("(+ 1 1)"), await execute("p")]).toEqual(["2", "error"]);
    await expect.poll(() => stillRunning(family), patiently).toEqual([]);
    await kernel.shutdown();
  });

  it("20 notebooks come out complete, though one server is killed midway", async () => {
    const cwd = scratch();
    const names = Array.from({ length: 20 }, (_, i) => `n${i}.ipynb`);
    const notebook = (i: number) => notebookOf(`(define-const k Int ${i})`, "(* k k)");
    names.forEach((name, i) => writeFileSync(join(cwd, name), JSON.stringify(notebook(i))));
    const args = [smto, "run", ...names, "--output", "out", ...servers.flatMap(({ url }) => ["--server", url])];
    const runner = spawn(process.execPath, args, { cwd, env: { ...process.env, JUPYTER_TOKEN: token } });
    const exit = once(runner, "close");
    let [saved, complaints] = ["", ""];
    runner.stdout.on("data", (text) => (saved += text));
    runner.stderr.on("data", (text) => (complaints += text));

    await expect.poll(() => saved.split(servers[1].url).length, { ...patiently, timeout: 90_000 }).toBeGreaterThan(2);
    const family = descendantsOf(servers[1].pid);
    process.kill(family[0], "SIGKILL");
    expect([await exit, complaints]).toEqual([[0, null], expect.stringContaining(`giving up on ${servers[1].url}`)]);
    expect(readdirSync(join(cwd, "out")).sort()).toEqual([...names].sort());
    const results = names.map((name) => JSON.parse(readFileSync(join(cwd, "out", name), "utf8")).cells[1].outputs[0]);
    expect(results.map(({ data }) => Number(data["text/plain"]))).toEqual(names.map((_, i) => i * i));
    await expect.poll(() => stillRunning(family), patiently).toEqual([]);
  }, 240_000);
});
