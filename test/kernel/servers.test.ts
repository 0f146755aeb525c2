// `smto run --server`, on real Jupyter servers behind a proxy that fails.
import { execFile } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, it } from "vitest";
import { notebookOf, patiently, scratch } from "../jupyter/support.js";
import { startProxy } from "./proxy.js";
import { smto, startLab, token } from "./support.js";

let guarded: Awaited<ReturnType<typeof startLab>>;
let open: typeof guarded;
beforeAll(async () => {
  [guarded, open] = await Promise.all([startLab(scratch()), startLab(scratch(), "--IdentityProvider.token=")]);
});
afterAll(() => Promise.all([guarded.stop(), open.stop()]));

/** Runs a notebook that ends in 42, and yields what it saved for that. */
async function run(server: string, { secret = token, first = "true" } = {}) {
  const cwd = scratch();
  writeFileSync(join(cwd, "a.ipynb"), JSON.stringify(notebookOf(first, "(* 6 7)")));
  const options = { cwd, env: { ...process.env, JUPYTER_TOKEN: secret } };
  const { status, stderr } = await new Promise<{ status: unknown; stderr: string }>((resolve) =>
    execFile(process.execPath, [smto, "run", "a.ipynb", "--server", server], options, (error, _, stderr) =>
      resolve({ status: error?.code ?? 0, stderr }),
    ),
  );
  const [output] = JSON.parse(readFileSync(join(cwd, "a.ipynb"), "utf8")).cells[1].outputs;
  return { status, stderr, saved: output?.data["text/plain"].join("") };
}

const success = { status: 0, stderr: "", saved: "42" };

/** A cell that makes one file, and runs until another exists. */
function gate() {
  const [begun, released] = ["begun", "released"].map((name) => join(scratch(), name));
  const cell = `%%js
import { existsSync, writeFileSync } from "node:fs";
writeFileSync(${JSON.stringify(begun)}, "");
while (!existsSync(${JSON.stringify(released)})) await new Promise((resolve) => setTimeout(resolve, 50));`;
  return { cell, hasBegun: () => existsSync(begun), release: () => writeFileSync(released, "") };
}

describe.concurrent("a notebook on a server", () => {
  it("outlasts a 502 for each kind of request, and no URL holds the token", async ({ expect, onTestFinished }) => {
    const [{ cell, hasBegun, release }, failed] = [gate(), new Set<string>()];
    const proxy = await startProxy(guarded.url, (request) => {
      const kind = request === "GET /api/kernels/ID" && hasBegun() ? "poll" : request;
      if (!failed.has(kind)) return (failed.add(kind), [502, "Bad Gateway"]);
      if (kind === "poll") release();
    });
    onTestFinished(proxy.close);
    expect(await run(proxy.url, { first: cell })).toEqual(success);
    const kinds = ["POST /api/kernels", "WS /api/kernels/ID/channels", "poll", "DELETE /api/kernels/ID"];
    expect([...failed]).toEqual(expect.arrayContaining(kinds));
    expect(proxy.urls.join()).not.toContain(token);
  });

  it("starts again when its websocket is cut", async ({ expect, onTestFinished }) => {
    const { cell, hasBegun, release } = gate();
    let starts = 0;
    const proxy = await startProxy(guarded.url, (kind) => void (kind === "POST /api/kernels" && starts++));
    onTestFinished(proxy.close);
    const result = run(proxy.url, { first: cell });
    await expect.poll(hasBegun, patiently).toBe(true);
    proxy.cutWebsockets();
    release();
    expect([await result, starts]).toEqual([success, 2]);
  });

  it("waits for a gateway that is at its limit", async ({ expect, onTestFinished }) => {
    let refusals = 2;
    const proxy = await startProxy(guarded.url, (kind) =>
      kind === "POST /api/kernels" && refusals-- > 0 ? [403, "Resource Limit"] : undefined,
    );
    onTestFinished(proxy.close);
    const stderr = `waiting for ${proxy.url}: it is at its limit of kernels\n`;
    expect(await run(proxy.url)).toEqual({ ...success, stderr });
  });

  it("is told that websockets are refused", async ({ expect, onTestFinished }) => {
    const proxy = await startProxy(guarded.url, (kind) => (kind.startsWith("WS") ? [403, "Forbidden"] : undefined));
    onTestFinished(proxy.close);
    const stderr = expect.stringContaining("it answered 403 to a kernel's websocket");
    expect(await run(proxy.url)).toEqual({ status: 1, stderr, saved: undefined });
  });

  it("needs no token if the server has none", async ({ expect }) =>
    expect(await run(open.url, { secret: "" })).toEqual(success));

  it.for(["", "wrong"])("is told that the token %j is refused", async (secret, { expect }) =>
    expect(await run(guarded.url, { secret })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("JUPYTER_TOKEN"),
    }),
  );
});
