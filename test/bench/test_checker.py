"""The benchmark's checker must be able to say "wrong"."""

import sys
import tempfile
import unittest
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "bench" / "corpus"))

from check import judge
from problem import load

DOUBLE = """
(synth-fun f ((x Int)) Int ((S Int)) ((S Int (x 1 (+ S S)))))
(declare-var x Int)
(constraint (= (f x) (* 2 x)))
"""
COUNTER = """
(synth-inv inv ((n Int)))
(define-fun pre ((n Int)) Bool (= n 0))
(define-fun step ((n Int) (m Int)) Bool (= m (+ n 1)))
(define-fun post ((n Int)) Bool POST)
(inv-constraint inv pre step post)
"""
EVEN = "(declare-oracle-fun even ./even (Int) Bool) (declare-const n Int) (assert (and (even n) (< 2 n 6)))"
EVEN_PROGRAM = f"#!{sys.executable}\nimport sys\nprint(str(int(sys.argv[1]) % 2 == 0).lower())\n"


def status(problem, answer):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "problem").write_text(problem)
        Path(folder, "even").write_text(EVEN_PROGRAM)
        Path(folder, "even").chmod(0o755)
        return judge(load(Path(folder, "problem")), answer).status


class Checker(unittest.TestCase):
    def test_solutions(self):
        for body, expected in [("(+ x x)", "solved"), ("(+ x 1)", "wrong"), ("(* 2 x)", "wrong"), ("y", "wrong")]:
            self.assertEqual(status(DOUBLE, f"((define-fun f ((x Int)) Int {body}))"), expected, body)

    def test_infeasible_in_a_grammar(self):
        finite = DOUBLE.replace("((S Int)) ((S Int (x 1 (+ S S))))", "((S Int) (T Int)) ((S Int (RULE)) (T Int (x 1)))")
        self.assertEqual(status(finite.replace("RULE", "T (- T T)"), "infeasible"), "infeasible")
        self.assertEqual(status(finite.replace("RULE", "T (+ T (* T T))"), "infeasible"), "wrong")

    def test_invariants(self):
        safe, unsafe = COUNTER.replace("POST", "(> n (- 3))"), COUNTER.replace("POST", "(< n 3)")
        self.assertEqual(status(safe, "((define-fun inv ((n Int)) Bool (>= n 0)))"), "solved")
        self.assertEqual(status(safe, "((define-fun inv ((n Int)) Bool (= n 0)))"), "wrong")
        self.assertEqual(status(safe, "infeasible"), "wrong")
        self.assertEqual(status(unsafe, "infeasible"), "infeasible")

    @unittest.skipIf(sys.platform == "win32", "the oracle is a script")
    def test_models_against_the_executable(self):
        self.assertEqual(status(EVEN, "sat ((define-fun n () Int 4))"), "solved")
        self.assertEqual(status(EVEN, "sat ((define-fun n () Int 3))"), "wrong")
        self.assertEqual(status(EVEN, "unsat"), "wrong")
        self.assertEqual(status(EVEN, "unknown"), "unsolved")


if __name__ == "__main__":
    unittest.main()
