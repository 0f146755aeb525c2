import { describe, expect, it } from "vitest";
import { Random } from "../../../src/support/random.js";
import { editsFor, text } from "../../../src/synthesis/engines/examples/edits.js";
import { evaluate } from "../../../src/terms/evaluation/evaluate.js";
import { printTerm } from "../../../src/terms/printing/print.js";
import { synthesize } from "../support.js";

it("gives each edit a term that does what the search took it to do", () => {
  const random = new Random(1);
  const edits = editsFor(["ab, Cd 07::x", "ab::9, Z.", "q"], ["AB-cd-", "x-y-ab00"]);
  expect(edits.length).toBeGreaterThan(80);
  for (const edit of edits) {
    for (let length = 0; length < 10; length++) {
      const input = Array.from({ length }, () => random.pick([..."abZ07 ,:.", "::", "ab"])).join("");
      const term = edit.term(text(input));
      expect(evaluate(term), printTerm(term)).toBe(edit.run(input));
    }
  }
});

describe("from examples and no grammar", () => {
  // The last row of each is held back.
  it.each([
    "report.pdf>pdf;archive.tar.gz>gz;my.notes.v2.txt>txt",
    "3/17/2024>2024-3-17;12/5/1999>1999-12-5;10/22/2031>2031-10-22",
    "5551234567>(555) 123-4567;2025550143>(202) 555-0143;3125559876>(312) 555-9876",
    "12kg>12;7 lbs>7;98765 tonnes>98765",
    "7>007;42>042;315>315;9>009",
    "paris>Paris;oslo>Oslo;zurich>Zurich",
    "555-1234>425-555-1234;206-555-0199>206-555-0199;867-5309>425-867-5309;312-111-2222>312-111-2222;123-4567>425-123-4567",
  ])("%s", async (table) => {
    const rows = table.split(";").map((row) => row.split(">"));
    const [input, output] = rows.pop()!;
    const examples = rows.map(([s, t]) => `(constraint (= (f "${s}") "${t}"))`).join("");
    const { value } = await synthesize(`(synth-fun f ((s String)) String) ${examples} (check-synth)`);
    expect(await value(`(f "${input}")`)).toBe(`"${output}"`);
  });
});

it("learns a text program from a black box", async () => {
  const { answer, value } = await synthesize(
    `%%js
     export const login = (name) => name[0] + "." + name.split(" ")[1] + "@example.org";`,
    `(declare-oracle-fun login (String) String) (synth-fun f ((s String)) String) (declare-var s String)
     (define-fun word () RegLan (re.+ (re.range "a" "z")))
     (assume (str.in_re s (re.++ word (str.to_re " ") word)))
     (set-option :test-points 200) (constraint (= (f s) (login s))) (check-synth)`,
  );
  expect([answer.kind, await value('(f "emmy noether")')]).toEqual(["tested", '"e.noether@example.org"']);
});
