// Each file under cases/ is a notebook, run in a new session and shown as the kernel shows it. It is a description, then:
//
//   ----- ID           a cell; the same ID again edits that cell and runs it again
//   ----- write NAME   writes a file beside the notebook
//   ----- delete ID    deletes a cell
//   want: REGEX        a line in a cell: its plain text must match (errors start with "error:")
//   never: REGEX       it must not match
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { execute } from "../src/kernel/handlers.js";
import { Session } from "../src/platform/node.js";
import { packagePath } from "../src/support/paths.js";
import { python } from "./kernel/support.js";
import { temporaryFolder } from "./support/session.js";

const CASES = packagePath("test/cases");
const RULE = /^(want|never): (.*)\n?/gm;
const INTERRUPT_MS = 60_000;

const root = temporaryFolder();
const names = readdirSync(CASES, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".txt"));
vi.stubEnv("PATH", dirname(python) + delimiter + process.env.PATH);

async function shownBy(session: Session, code: string, cellId: string, count: number): Promise<string> {
  const shown = new Map();
  const show = (bundle, id = shown.size) =>
    shown.set(id, bundle["text/plain"] + (Object.keys(bundle).some((type) => /^image/.test(type)) ? " [picture]" : ""));
  const stream = (_name, text) => shown.set(shown.size, text);
  const sink = { stream, display: show, update: show, result: (bundle) => show(bundle), fallBackOn() {} };
  const request = { code, count, cellId, storeHistory: true, silent: false, deletedCells: [] };
  const { failure } = await execute(session, request, sink, AbortSignal.timeout(INTERRUPT_MS));
  return [...shown.values(), ...(failure ? [`error: ${failure.message}`, ...failure.traceback] : [])].join("\n");
}

function abridged(text: string): string {
  const lines = text.split("\n");
  return lines.length < 30 ? text : [...lines.slice(0, 16), "…", ...lines.slice(-12)].join("\n");
}

it.each(names.sort())("%s", async (name) => {
  const folder = join(root, name);
  mkdirSync(folder, { recursive: true });
  const session = new Session({ folder });
  onTestFinished(() => session.close());
  const [, ...parts] = readFileSync(join(CASES, name), "utf8").split(/^-----[ \t]*(.*)\r?\n/m);
  expect.hasAssertions();
  for (let i = 0, count = 0; i < parts.length; i += 2) {
    const [, action, label] = /^(write |delete )?(.*)/.exec(parts[i])!;
    const text = parts[i + 1];
    if (action === "delete ") await session.arrange({ deleted: [label] });
    else if (action === "write ") {
      mkdirSync(dirname(join(folder, label)), { recursive: true });
      writeFileSync(join(folder, label), text);
    } else {
      const output = await shownBy(session, text.replace(RULE, ""), label || `cell${i}`, ++count);
      for (const [, kind, source] of text.matchAll(RULE)) {
        const pattern = new RegExp(source.replace(/^\(\?i\)/, ""), source.startsWith("(?i)") ? "mi" : "m");
        expect(pattern.test(output), `In[${count}], ${kind} ${source}, got:\n${abridged(output)}\n`).toBe(
          kind === "want",
        );
      }
    }
  }
});
