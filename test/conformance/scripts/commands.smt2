;; push and pop
(declare-const x Int) (assert (> x 0)) (push 1) (assert (< x 0)) (check-sat) (pop 1) (check-sat)
;= unsat sat

;; bare push, and a name declared again after pop
(push) (declare-const x Int) (assert (distinct x x)) (check-sat) (pop) (declare-const x Bool) (assert x) (check-sat)
;= unsat sat

;; several levels at once
(declare-const p Bool) (push 2) (assert p) (push 1) (assert (not p)) (check-sat) (pop 2) (assert (not p)) (check-sat)
;= unsat sat

;; global declarations
(set-option :global-declarations true) (push 1) (declare-const x Int) (assert (< x x)) (pop 1) (assert (= x 1)) (check-sat)
;= sat

;; reset
(declare-const x Int) (assert false) (check-sat) (reset) (declare-const x Real) (assert (< 0 x 1)) (check-sat)
;= unsat sat

;; reset-assertions
(assert false) (check-sat) (reset-assertions) (check-sat)
;= unsat sat

;; assumptions last for one query
(declare-const p Bool) (declare-const q Bool) (assert (=> p q))
(check-sat-assuming (p (not q))) (check-sat-assuming (p)) (check-sat (not q) p) (check-sat)
;= unsat sat unsat sat

;; named terms and a core
(set-option :produce-unsat-cores true) (declare-const x Int)
(assert (! (> x 5) :named big)) (assert (! (< x 3) :named small)) (check-sat) (get-unsat-core)
;= unsat

;; a name used as a term
(declare-const x Int) (assert (or (! (> x 5) :named big) (< x 0))) (assert (not big)) (assert (>= x 0)) (check-sat)
;= unsat

;; models, values and assignments
(set-option :produce-assignments true) (declare-const x Int) (declare-fun f (Int) Int)
(assert (! (> (f x) x) :named up)) (check-sat) (get-model) (get-value (x (f (+ x 1)))) (get-assignment) (eval (f x))
;= sat

;; print-success and information
(set-option :print-success true) (set-info :source |two
lines|) (set-logic QF_UF) (get-info :name) (get-option :print-success) (echo "done") (check-sat)
;= sat

;; simplify and display
(declare-const x Int) (simplify (+ x 2 x 1)) (simplify (* (+ x 1) (+ x 1)) :som true) (display (+ x 1)) (check-sat)
;= sat

;; check-sat-using
(declare-const x (_ BitVec 4)) (assert (= (bvmul x x) #x2)) (check-sat-using (then simplify bit-blast sat))
;= unsat

;; exit
(check-sat) (exit) (assert false) (check-sat)
;= sat

;; sort definitions
(define-sort Row (T) (Array Int T)) (define-sort Flags () (Row Bool)) (declare-const a Flags) (declare-const b (Row Bool))
(assert (= a b)) (assert (xor (select a 0) (select b 0))) (check-sat)
;= unsat

;; quoted symbols
(declare-const |a b| Int) (declare-const |c| Int) (declare-const || Int) (assert (< |a b| c || |a b|)) (check-sat)
;= unsat

;; names that a printer might choose
(declare-const a!1 Int) (declare-const x!0 Int) (declare-const x_1 Int) (declare-const k!0 Int)
(assert (let ((s (+ a!1 x!0 x_1))) (= (* 2 s) (+ s s k!0)))) (check-sat) (assert (> k!0 0)) (check-sat)
;= sat unsat
