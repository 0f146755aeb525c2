import { expect, it } from "vitest";
import { meetsPremises } from "../../../src/synthesis/verification/testing.js";
import { freeVariables } from "../../../src/terms/traverse.js";
import { script } from "../../support/parse.js";

const RARE = "(= (+ (* a a a) (* b b b)) 1234567)";

it.each([
  ["(> (* a a) (- 1))", true],
  ["(=> (> a b) (> (* 2 a) (* 2 b)))", true],
  [`(not ${RARE})`, true],
  [`(=> ${RARE} (= a 0))`, false],
  [`(or (not ${RARE}) (= a 0))`, false],
  [`(and (>= a a) (=> (> a 0) (and (> a (- 1)) (=> ${RARE} (= a 0)))))`, false],
])("whether a test of %s reaches past its premises is %s", (text, expected) => {
  const claim = script("(declare-const a Int) (declare-const b Int)").term(text);
  expect(meetsPremises(claim, [...freeVariables(claim)], 1000, 1)).toBe(expected);
});
