// Saves Z3's machine code (see code.ts). These scripts say which functions are saved: they ask in our ways about
// integers, bit-vectors and Horn clauses. More would make every start slower, by a millisecond for each megabyte.
import { saveCode } from "./code.js";
import { Interpreter, startZ3 } from "./runtime.js";

const PREAMBLE = `(reset) (set-option :print-success false) (set-option :produce-models true)
  (set-option :produce-unsat-assumptions true) (set-option :memory_max_size 750)`;

const INTEGERS = `(declare-fun x () Int) (declare-fun y () Int) (declare-fun z () Int) (declare-fun p () Bool)
  (declare-fun q () Bool) (declare-fun f (Int) Int)
  (assert (let ((m (ite (>= x y) x y))) (and (=> p (> (+ m (* 3 z)) 17)) (or (< (- x y) z) (= m (- 4))))))
  (assert (= q (and (<= (+ (* 2 x) (* 4 y)) 9) (>= (+ (* 2 x) (* 4 y)) 7) (distinct x y z))))`;

const WORDS = `(declare-fun a () (_ BitVec 8)) (declare-fun b () (_ BitVec 8))
  (assert (= (bvadd (bvmul a b) (bvshl a #x01)) (bvxor (bvnot b) (bvand a #x0f) (bvlshr b a))))
  (assert (or (bvult (bvsub a b) #x07) (bvsle (bvor a b) (bvneg a)) (= ((_ extract 3 0) a) #x3)))`;

const LOOP = `(set-logic HORN) (declare-fun inv (Int Int Int Bool) Bool)
  (assert (forall ((x Int) (y Int) (n Int) (p Bool)) (=> (and (= x 0) (= y n) (>= n 0) p) (inv x y n p))))
  (assert (forall ((x Int) (y Int) (n Int) (p Bool) (u Int) (v Int) (q Bool) (t Int))
    (=> (and (inv x y n p) (or (and (> y 0) (= t (+ x 1)) (= u t) (= v (- y 1))) (and (<= y 0) (= u x) (= v y)))
             (= q (ite (> x 3) (not p) (>= v 0))))
        (inv u v n q))))
  (assert (forall ((x Int) (y Int) (n Int) (p Bool)) (=> (inv x y n p) (or (> y 0) (= x n)))))`;

const SIMPLIFY = "simplify propagate-values ctx-simplify simplify";

const SCRIPTS = [
  `${PREAMBLE} (push 1) ${INTEGERS} (check-sat) (get-value (x y z p)) (push 1) (assert (= (f x) (mod y 3)))
   (check-sat-assuming (p q)) (get-model) (pop 1) (push 1) (assert (= (+ (* 6 x) (* 9 z)) (+ (* 2 y) 1)))
   (assert (not (= x 0))) (check-sat-assuming (q)) (assert (> x y z x)) (check-sat-assuming (p (not q)))
   (get-unsat-assumptions) (pop 1) (apply (then ${SIMPLIFY})) (simplify (+ x (* 2 y) (- x)))`,
  `${PREAMBLE} ${INTEGERS} (assert q) (check-sat) (get-value (x y z))`,
  `${PREAMBLE} (push 1) ${WORDS} (check-sat) (get-value (a b)) (push 1) (assert (bvugt a b)) (check-sat) (pop 1)`,
  `${PREAMBLE} ${WORDS} (check-sat) (get-value (a b))`,
  `${PREAMBLE} ${LOOP} (check-sat) (get-model)`,
  PREAMBLE,
];

await saveCode(async (module) => {
  const interpreter = new Interpreter(await startZ3(Promise.resolve(module)));
  for (const script of SCRIPTS) interpreter.run(Buffer.from(script));
});
process.exit();
