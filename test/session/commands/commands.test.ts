import { describe, expect, it } from "vitest";
import { notices, PRIMES, sharedSession } from "../../support/session.js";

const { run, say } = sharedSession();

const XY = "(declare-const x Int) (declare-const y Int)";
const AB = "(declare-const a Bool) (declare-const b Bool)";

describe("responses", () => {
  it.each([
    [
      `${XY} (assert (= x 3)) (check-sat) (get-model)`,
      "sat\n(\n  (define-fun x () Int 3)\n  (define-fun y () Int 0)\n)",
    ],
    [`${XY} (assert (= x 3)) (check-sat) (get-value (x (- 1 x)))`, "sat\n((x 3)\n ((- 1 x) (- 2)))"],
    [`${XY} (assert (= (div 1 0) x 7)) (check-sat) (get-value ((+ (div 1 0) 1)))`, "sat\n(((+ (div 1 0) 1) 8))"],
    [`${XY} (assert (= x 3)) (check-sat) (eval (exists ((z Int)) (= x (* 2 z))))`, "sat\nfalse"],
    [`${XY} (push) (assert (= x 3)) (check-sat) (pop) (* x x)`, "sat\n9"],
    [`${XY} (+ x (* 2 3))`, "(+ x 6)"],
    [`${XY} (simplify (- (+ x y) y)) (display (+ 1 2))`, "x\n(+ 1 2)"],
    [`${XY} (assert (< 0 x 9)) (maximize x) (check-sat) (get-objectives)`, "sat\n(objectives\n (x 8)\n)"],
    [`${AB} (assert (xor a b)) (assert-soft a :weight 2) (assert-soft b :weight 3) (check-sat) b`, "sat\ntrue"],
    [
      `${AB} (assert (! a :named p)) (assert (! b :named q)) (assert (not a)) (check-sat) (get-unsat-core)`,
      "unsat\n(p)",
    ],
    [`${AB} (assert (! a :named p)) (check-sat-assuming (b (not a))) (get-unsat-assumptions)`, "unsat\n((not a))"],
    [`${AB} (assert (not (! a :named p))) (check-sat) (get-assignment)`, "sat\n((p false))"],
    [`${AB} (assert (or a b)) (push) (assert a) (pop) (assert b) (get-assertions)`, "((or a b)\n b)"],
    [`${AB} (assert false) (reset) (declare-const a Int) (check-sat)`, "sat"],
    [
      "(set-option :print-success true) (push 2) (get-info :assertion-stack-levels)",
      "success\nsuccess\n(:assertion-stack-levels 2)",
    ],
    [
      "(set-option :timeout 900) (get-option :timeout) (get-option :nothing) (get-proof)",
      "900\nunsupported\nunsupported",
    ],
    ['(echo "done") (exit) (echo "more")', "done"],
  ])("%s", async (script, expected) => expect(await say(script)).toBe(expected));

  it.each([
    ["(get-model)", "no check-sat has been run"],
    ["(assert false) (check-sat) (get-model)", "the last check-sat answered unsat"],
    ["(check-sat) (get-unsat-core)", "the last check-sat answered sat"],
    [`${XY} (check-sat) (assert (> x 5)) (get-value (x))`, "new assertions since"],
    ["(set-option :strategy fast)", "auto|textbook"],
    ["(check-synth)", "no function to synthesize"],
  ])("explains %s", async (script, expected) => expect(await say(script)).toContain(expected));

  it("warns of a misspelt option", async () => {
    expect(notices(await run("(set-option :timeuot 5)"))).toContain("Did you mean :timeout?");
  });

  it("gives 1,000 right values in 1,000 rounds", async () => {
    const rounds = Array.from({ length: 1000 }, (_, i) => i);
    const round = (i: number) => `(push) (assert (= (+ x x y) ${3 * i})) (check-sat) (get-value (x)) (pop)`;
    const got = await say(`${XY} (assert (= x y)) ${rounds.map(round).join("\n")}`);
    expect(got).toBe(rounds.map((i) => `sat\n((x ${i}))`).join("\n"));
  });
});

describe("with oracles", () => {
  const declare = async () => {
    await run(PRIMES);
    await run("(declare-oracle-fun isPrime (Int) Bool) (declare-const p Int)");
  };

  it("a core lists what the oracle said", async () => {
    await declare();
    const core = await say("(assert (! (= p 91) :named guess)) (assert (isPrime p)) (check-sat) (get-unsat-core)");
    expect(core).toBe("unsat\n(guess (not (isPrime 91)))");
  });

  it.each([
    [":max-oracle-calls 3", "budget"],
    [":timeout 50", "time limit"],
  ])("%s ends a query as unknown", async (setting, reason) => {
    await declare();
    const endless = "(assert (and (isPrime p) (isPrime (+ p 1)) (< 2 p 1000000000))) (check-sat)";
    const got = await say(`(set-option ${setting}) ${endless} (get-info :reason-unknown)`);
    expect(got).toMatch(new RegExp(`^unknown\n.*${reason}`));
  });
});
