import fc from "fast-check";
import { expect, it } from "vitest";
import { sharedSession } from "../../support/session.js";

const edited = sharedSession();
const fresh = sharedSession();

const CELLS = [
  "(declare-const x Int)",
  "(declare-const x Int) (declare-const y Int)",
  "(declare-const x Bool)",
  "(declare-const y Int) (assert (< 0 y 3))",
  "(define-fun k () Int 1)",
  "(define-fun k () Int 5)",
  "(assert (> x k))",
  "(assert (< x 3))",
  "(assert (= x y 2)) (check-sat)",
  "(assert (> y 4))",
  "(assert x)",
  "(assert false) (assert z)",
  "(assert false)",
  "(declare-oracle-fun big (Int) Bool) (assert (big 2))",
  "%%js\nexport const big = (n) => n > 1n;",
  "%%js\nexport const big = (n) => n > 9n;",
  "(push)",
  "(pop)",
  "(reset-assertions)",
  "%undo",
  "",
];

const place = fc.nat(7);
const action = fc.oneof(
  { weight: 4, arbitrary: fc.record({ kind: fc.constant("insert"), place, text: fc.constantFrom(...CELLS) }) },
  { weight: 2, arbitrary: fc.record({ kind: fc.constant("edit"), place, text: fc.constantFrom(...CELLS) }) },
  fc.record({ kind: fc.constantFrom("run", "delete"), place }),
  fc.record({ kind: fc.constant("move"), place, to: place }),
);

it("answers as a fresh session would, after any runs, edits, moves and deletions", async () => {
  const verdicts = new Set<string>();
  const property = fc.asyncProperty(fc.array(action, { minLength: 8, maxLength: 16 }), async (actions) => {
    await Promise.all([edited.clear(), fresh.clear()]);
    const cells: { id: string; text: string }[] = [];
    const order = () => [...cells.map(({ id }) => id), "query"];
    for (const [i, step] of actions.entries()) {
      const at = step.place % (cells.length + Number(step.kind === "insert"));
      if (step.kind === "insert") cells.splice(at, 0, { id: `c${i}`, text: step.text });
      else if (cells.length === 0) continue;
      else if (step.kind === "edit") cells[at].text = step.text;
      if (step.kind === "move") cells.splice(step.to % cells.length, 0, ...cells.splice(at, 1));
      else if (step.kind === "delete") await edited.session.arrange({ deleted: [cells.splice(at, 1)[0].id] });
      else await edited.run(cells[at].text, cells[at].id, { order: order() });
    }
    for (const { id, text } of cells) await fresh.run(text, id);
    const [got, wanted] = [
      await edited.run("(check-sat)", "query", { order: order() }),
      await fresh.run("(check-sat)"),
    ].map(({ outputs }) =>
      outputs.map((it) => ("answer" in it ? it.answer.kind : it.kind === "error" ? it.error.code : "")).join(""),
    );
    verdicts.add(wanted);
    expect(got).toBe(wanted);
  });
  await fc.assert(property, { seed: Number(process.env.SEED ?? 6), numRuns: Number(process.env.RUNS ?? 100) });
  expect([...verdicts]).toEqual(expect.arrayContaining(["sat", "unsat"]));
});
