import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { afterAll } from "vitest";
import type { Received, RunningKernel } from "../../src/jupyter/client/kernel.js";
import type { JsonObject } from "../../src/jupyter/protocol/json.js";

const scratchRoot = mkdtempSync(join(tmpdir(), "smto-test-"));
afterAll(() => rmSync(scratchRoot, { recursive: true, force: true }));

/** A new folder, removed when the file's tests have run. */
export function scratch(): string {
  return mkdtempSync(join(scratchRoot, "d"));
}

/** Builds the toy kernel and yields its kernelspec's argv. */
export function buildToy(): string[] {
  const zeromq = pathToFileURL(createRequire(import.meta.url).resolve("zeromq")).href;
  const outfile = join(scratch(), "toy.mjs");
  const entryPoints = [fileURLToPath(new URL("toy.main.ts", import.meta.url))];
  buildSync({
    entryPoints,
    outfile,
    bundle: true,
    format: "esm",
    platform: "node",
    alias: { zeromq },
    external: [zeromq],
  });
  return [process.execPath, outfile, "{connection_file}"];
}

/** Runs a cell, and yields its reply, its iopub messages and the plain text that is left on show. */
export async function runCell(kernel: RunningKernel, code: string, metadata?: JsonObject) {
  const messages: Received[] = [];
  const reply = await kernel.execute(code, { metadata, onMessage: (message) => messages.push(message) });
  const shown = messages.findLast(({ content }) => content.data)?.content.data as Record<string, string> | undefined;
  return { reply, messages, text: shown?.["text/plain"] ?? "" };
}

export function notebookOf(...cells: (string | JsonObject)[]) {
  const blank = { cell_type: "code", metadata: {}, execution_count: null, outputs: [] };
  return {
    nbformat: 4,
    nbformat_minor: 5,
    metadata: { kernelspec: { name: "smto", display_name: "SMTO", language: "smtlib" } },
    cells: cells.map((cell, i) => ({ id: `c${i}`, ...blank, ...(typeof cell === "string" ? { source: cell } : cell) })),
  };
}

/** The processes that run now, without those that have ended and only wait to be reaped. */
function processTable(): { pid: number; parent: number }[] {
  return execFileSync("ps", ["-A", "-o", "pid=,ppid=,stat="], { encoding: "utf8" })
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/\s+/))
    .filter(([, , state]) => !state.startsWith("Z"))
    .map(([pid, parent]) => ({ pid: Number(pid), parent: Number(parent) }));
}

export function descendantsOf(pid: number | undefined, table = processTable()): number[] {
  return table
    .filter(({ parent }) => parent === pid)
    .flatMap((child) => [child.pid, ...descendantsOf(child.pid, table)]);
}

export function stillRunning(pids: readonly (number | undefined)[]): number[] {
  return processTable().flatMap(({ pid }) => (pids.includes(pid) ? [pid] : []));
}

/** For `expect.poll`, on a machine that may be busy. */
export const patiently = { timeout: 30_000, interval: 100 };
