// Edits against a fresh run, with code that mutates, rebinds, reads files, imports in a body, fails and hangs.
// SEED and RUNS choose the histories. SMTO_LIBRARY names the dist/index.js of another build to try.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, expect, it } from "vitest";
import { nodePlatform } from "../../../src/platform/node.js";
import { Session as OurSession } from "../../../src/session/session.js";
import { temporaryFolder } from "../../support/session.js";

const { Session } = process.env.SMTO_LIBRARY ? await import(process.env.SMTO_LIBRARY) : { Session: OurSession };
const RUNS = Number(process.env.RUNS ?? 30);

const HANG = "(push) (set-option :oracle-timeout 20) (declare-oracle-fun hang () Int) hang (pop)";
const QUERY = "(declare-oracle-fun ok (Int) Bool) (declare-const n Int) (assert (and (<= 0 n 5) (ok n)))";
const LANGUAGES = {
  python: {
    opening: "import time\nK, allowed = 9, set()\ndef hang(): time.sleep(99)\ndef ok(n): return n == K or n in allowed",
    cells: [
      "K = 2",
      "K = 8",
      "allowed = {3}",
      "allowed.add(1)",
      "allowed.add(K)",
      "allowed.clear()",
      "allowed.remove(1)",
      "allowed.add(4)\n1 / 0",
      "K = int(open('k.txt').read())",
      "def ok(n): return n == K",
      "def ok(n): return n in allowed",
      "def ok(n): return n == int(open('k.txt').read())",
      "def ok(n):\n  import helper\n  return n == helper.K",
      "import helper\nhelper.K += 1",
      "def configure(k):\n  global K\n  K = k\ndef ok(n): return n == K\nconfigure(5)",
      "configure(7)",
      "def other(n): return n",
      "allowed.add(0)\nimport os\nos._exit(1)",
    ],
  },
  js: {
    opening: `export const K = 9n, allowed = new Set(), hang = () => new Promise(() => {});
      export const ok = (n) => n === K || allowed.has(n);`,
    cells: [
      "export const K = 2n;",
      "export const K = 8n;",
      "export const allowed = new Set([3n]);",
      "allowed.add(1n);",
      "allowed.add(K);",
      "allowed.clear();",
      "if (!allowed.delete(1n)) throw new Error('absent');",
      "allowed.add(4n); throw new Error('late');",
      "import fs from 'node:fs'; export const K = BigInt(fs.readFileSync('k.txt', 'utf8'));",
      "export const ok = (n) => n === K;",
      "export const ok = (n) => allowed.has(n) || n === globalThis.extra;",
      "import fs from 'node:fs'; export const ok = (n) => n === BigInt(fs.readFileSync('k.txt', 'utf8'));",
      "export const ok = async (n) => n === (await import('./helper.mjs')).settings.K;",
      "import { settings } from './helper.mjs'; settings.K++;",
      "globalThis.extra = 5n;",
      "export const other = (n) => n;",
    ],
  },
};

const folder = temporaryFolder();
// Starting a solver for each fresh session would take most of the time.
const solvers = nodePlatform.openSolvers("");
const shared = { acquire: () => solvers.acquire(), warm() {}, async close() {} };
const platform = { ...nodePlatform, openSolvers: () => shared };
const edited = new Session({ folder }, platform);
afterAll(() => Promise.all([edited.close(), solvers.close()]));

function write(k: number) {
  writeFileSync(join(folder, "k.txt"), `${k}`);
  writeFileSync(join(folder, "helper.py"), `K = ${k}`);
  writeFileSync(join(folder, "helper.mjs"), `export const settings = { K: ${k}n };`);
}

/** The verdict on each value, so that a model which differs shows as well. */
async function answersOf(session, request) {
  const checks = ["true", ...[0, 1, 2, 3, 4, 5].map((n) => `(= n ${n})`)].map((it) => `(check-sat-assuming (${it}))`);
  const { outputs } = await session.run(`(push) ${QUERY} ${checks.join(" ")} (pop)`, request);
  return outputs.flatMap((it) => it.answer?.kind ?? it.error?.code ?? []).join(" ");
}

function histories(language: keyof typeof LANGUAGES) {
  const code = LANGUAGES[language].cells.map((cell) => `%%${language}\n${cell}`);
  const [place, text] = [fc.nat(7), fc.constantFrom(...code, HANG)];
  const action = fc.oneof(
    { weight: 4, arbitrary: fc.record({ kind: fc.constant("insert"), place, text }) },
    { weight: 2, arbitrary: fc.record({ kind: fc.constant("edit"), place, text }) },
    { weight: 3, arbitrary: fc.record({ kind: fc.constantFrom("run", "delete", "query", "query"), place }) },
    fc.record({ kind: fc.constant("move"), place, to: place }),
    fc.record({ kind: fc.constant("write"), place }),
  );
  return fc.record({ language: fc.constant(language), actions: fc.array(action, { minLength: 4, maxLength: 9 }) });
}

it(
  "answers as a fresh session would, whatever code has been run, edited, moved or deleted",
  async () => {
    const seen = new Set<string>();
    const drawn = fc.oneof({ weight: 2, arbitrary: histories("python") }, histories("js"));
    const property = fc.asyncProperty(drawn, async ({ language, actions }) => {
      await edited.run("%reset", { transient: true, order: [] });
      write(7);
      const opening = { id: "opening", text: `%%${language}\n${LANGUAGES[language].opening}` };
      const cells: { id: string; text: string }[] = [];
      const ids = () => cells.map(({ id }) => id);
      const order = (at = cells.length) => ["opening", ...ids().toSpliced(at, 0, "query")];
      await edited.run(opening.text, { id: opening.id, order: order() });
      await answersOf(edited, { id: "query", order: order() });
      for (const [i, step] of actions.entries()) {
        const at = step.place % (cells.length + Number(["insert", "query"].includes(step.kind)) || 1);
        if (step.kind === "write") write(step.place);
        else if (step.kind === "query") await answersOf(edited, { id: "query", order: order(cells.length - at) });
        else if (step.kind !== "insert" && cells.length === 0) continue;
        else if (step.kind === "move") cells.splice(step.to % cells.length, 0, ...cells.splice(at, 1));
        else if (step.kind === "delete") await edited.arrange({ deleted: [cells.splice(at, 1)[0].id] });
        else {
          if (step.kind === "insert") cells.splice(at, 0, { id: `c${i}`, text: step.text });
          else if (step.kind === "edit") cells[at].text = step.text;
          await edited.run(cells[at].text, { id: cells[at].id, order: order() });
        }
      }
      const fresh = new Session({ folder }, platform);
      const freshly = async () => {
        for (const { text } of [opening, ...cells]) await fresh.run(text);
        return answersOf(fresh, {});
      };
      const [got, wanted] = await Promise.all([answersOf(edited, { id: "query", order: order() }), freshly()]).finally(
        () => fresh.close(),
      );
      seen.add(wanted);
      expect(got).toBe(wanted);
    });
    await fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: RUNS, endOnFailure: RUNS > 100 });
    expect(seen.size).toBeGreaterThan(2);
  },
  10_000 * RUNS,
);
