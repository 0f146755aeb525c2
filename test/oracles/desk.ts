// A registry in a folder of its own, driven with SMT-LIB text.
import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, vi } from "vitest";
import type { QueryContext } from "../../src/oracles/binding.js";
import type { Code } from "../../src/oracles/code.js";
import { printValue } from "../../src/oracles/describe.js";
import type { Language } from "../../src/oracles/languages.js";
import type { OracleOutput } from "../../src/oracles/output.js";
import { Registry, type LoadContext } from "../../src/oracles/registry.js";
import { findOnPath } from "../../src/oracles/runners/executables/find.js";
import { Diagnostic } from "../../src/support/diagnostic.js";
import { reduce } from "../../src/terms/evaluation/evaluate.js";
import { signatureOf } from "../../src/terms/sort.js";
import { termValue } from "../../src/terms/term.js";
import { script } from "../support/parse.js";

export const signal = new AbortController().signal;
export const hasShell = process.platform !== "win32";
export const hasPython = findOnPath("python3") !== undefined;

export class Desk {
  readonly folder = realpathSync(mkdtempSync(join(tmpdir(), "smto oracles é-")));
  readonly registry: Registry;
  modules: Code[] = [];
  outputs: OracleOutput[] = [];
  notices: string[] = [];

  /** Call it where a suite is being collected. */
  constructor(options: { noExec?: boolean } = {}) {
    this.registry = new Registry({ folder: this.folder, ...options });
    afterAll(async () => {
      await this.registry.close();
      rmSync(this.folder, { recursive: true });
    });
  }

  reset() {
    this.registry.clear();
    [this.modules, this.outputs, this.notices] = [[], [], []];
  }

  get printed() {
    return this.outputs.map((output) => (output.kind === "stream" ? output.text : "")).join("");
  }

  write(name: string, text: string, mode = 0o644) {
    writeFileSync(join(this.folder, name), text, { mode });
    return join(this.folder, name);
  }

  shell(name: string, body: string) {
    return this.write(name, `#!/bin/sh\n${body}\n`, 0o755);
  }

  async cell(language: Language, body: string, context: Partial<LoadContext> = {}) {
    this.registry.poll();
    const source = { name: `In[${this.modules.length + 1}]`, text: `%%${language}\n${body}` };
    const span = { source, start: language.length + 3, end: source.text.length };
    const onOutput = (output: OracleOutput) => this.outputs.push(output);
    this.modules.push(await this.registry.run(language, span, { modules: this.modules, signal, onOutput, ...context }));
    return this.modules.at(-1)!;
  }

  /** A new query on the oracles that the text declares. `ask` and `query` speak to the last of each kind. */
  async declare(text: string, context: Partial<QueryContext> = {}) {
    const parsed = script(text);
    const binding = this.registry.open({
      modules: this.modules,
      signal,
      synthFuns: parsed.scope.synthFuns(),
      onOutput: (output) => this.outputs.push(output),
      onNotice: (message) => this.notices.push(message),
      ...context,
    });
    for (const command of parsed.commands) {
      if (command.kind === "declare-oracle-fun") await binding.function(command);
      if (command.kind === "oracle-interface") await binding.interface(command);
    }
    const [oracles, interfaces] = [[...binding.oracles.values()], binding.interfaces];
    const [oracle, free] = [oracles.at(-1)!, interfaces.at(-1)!];
    const values = (texts: string[]) => texts.map((input) => termValue(reduce(parsed.term(input))));
    return {
      oracle,
      oracles,
      ask: async (...inputs: string[]) =>
        printValue(await oracle.ask(values(inputs), signal), signatureOf(oracle.symbol.sort).result),
      query: async (...inputs: string[]) =>
        (await free.query(values(inputs), signal)).map((row) =>
          row.map((value, i) => printValue(value, free.outputs[i].sort)).join(" "),
        ),
    };
  }
}

export async function failure(work: Promise<unknown> | (() => unknown)): Promise<Diagnostic> {
  const error = await (typeof work === "function" ? Promise.resolve().then(work) : work).then(
    (result) => new Error(`it gave ${String(result)}`),
    (thrown) => thrown,
  );
  if (error instanceof Diagnostic) return error;
  throw error;
}

export function range(count: number) {
  return Array.from({ length: count }, (_, i) => [BigInt(i)]);
}

/** Waits for a process to end. One that nobody has reaped has ended too. */
export async function ends(pid: number) {
  const isRunning = () => {
    try {
      process.kill(pid, 0);
      return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
    } catch {
      return false;
    }
  };
  expect(pid).toBeGreaterThan(1);
  await vi.waitFor(() => expect(isRunning()).toBe(false), { timeout: 60_000 });
}
