// Models that Z3 writes in words of its own, and formulas that it would misread.
import { afterAll, describe, expect, it } from "vitest";
import { openSolvers } from "../../src/solver/pool.js";
import { withSolver } from "../../src/solver/solver.js";
import { evaluate } from "../../src/terms/evaluation/evaluate.js";
import { smtoProblem } from "../support/parse.js";
import { isInstalled, signal } from "./support.js";

const MODELS = {
  "a function of a string": `(declare-fun f (String) Int) (declare-const s String)
    (assert (and (= (str.len s) 2) (= (f s) 1) (= (f "aa") 2)))`,
  "a function to long strings": `(declare-fun f (Int) String) (assert (= (f 1) "x")) (assert (> (str.len (f 2)) 5))`,
  "a function of a record with a string": `(declare-datatype P ((p (name String)))) (declare-fun f (P) Int)
    (declare-const x P) (assert (= (str.len (name x)) 2)) (assert (distinct (f x) (f (p "ab")) (f (p ""))))`,
  "an array indexed by strings": `(declare-const a (Array String String)) (declare-const s String)
    (assert (= (str.len s) (str.len (select a s)) 2)) (assert (= (select a "ab") "c"))`,
  "datatypes that share a constructor": `(declare-datatypes ((Even 1) (Odd 1))
    ((par (T) ((stop) (e (ev T) (to-odd (Odd T))))) (par (T) ((stop) (o (od T) (to-even (Even T)))))))
    (declare-const s (Even Int)) (assert ((_ is e) s))`,
  "records that share all their names": `(declare-datatype A ((mk (x Int)))) (declare-datatype B ((mk (x Int))))
    (declare-const a A) (declare-fun f (A) B) (assert (= (x a) (x (f a)) 3))`,
  "members named like operators": `(declare-datatype D ((abs (select Int)) (+ (store Int) (ite Bool)) (|a b|)))
    (declare-const d D) (assert ((_ is +) d)) (assert (= (store d) (+ 1 2)))`,
  "constructors that leave a sort open": `(declare-datatype E (par (L R) ((left (l L)) (right (r R)))))
    (declare-const u (E Int Int)) (declare-const w (Seq (E Bool Int)))
    (assert (= w (seq.++ (seq.unit (left true)) (seq.unit (right (l u)))))) (assert ((_ is left) u))`,
};

const NANS = `(declare-const u Float16) (declare-const v Float16) (assert (fp.isNaN u)) (assert (fp.isNaN v))
  (declare-fun f (Float16) Int) (declare-const a (Array Float16 Int)) (declare-datatype Box ((box (inside Float16))))
  (declare-const b Box) (declare-const c Box) (declare-const n Int)`;

const CONTRADICTIONS = [
  "(distinct (f u) (f v))",
  "(distinct (f (fp.neg u)) (f (_ NaN 5 11)))",
  "(distinct (select a u) (select a v))",
  "(distinct (select (store a u 1) v) 1)",
  "(and (fp.isNaN (inside b)) (fp.isNaN (inside c)) (distinct b c))",
  "(forall ((k Int)) (< (+ k (f u)) (+ k (f v))))",
  "(exists ((w Float16)) (and (fp.isNaN w) (distinct (f w) (f u))))",
  "(and (= n 0) (distinct (^ n n) 1))",
  "(distinct (^ n 0) 1)",
];

for (const choice of ["", "z3"]) {
  describe.skipIf(choice && !isInstalled(choice))(choice || "the default solver", () => {
    const solvers = openSolvers(choice);
    const check = ({ assertions }) => withSolver(solvers, (solver) => solver.check({ assertions }, signal));
    afterAll(() => solvers.close());

    it.each(Object.entries(MODELS))("gives a model with %s", async (_, text) => {
      const problem = smtoProblem(text);
      const answer = await check(problem);
      expect(answer).toMatchObject({ kind: "sat" });
      expect(problem.assertions.filter((assertion) => evaluate(assertion, answer.model) !== true)).toEqual([]);
    });

    it.each(CONTRADICTIONS)("refutes %s", async (formula) => {
      expect(await check(smtoProblem(`${NANS} (assert ${formula})`))).toMatchObject({ kind: "unsat" });
    });
  });
}
