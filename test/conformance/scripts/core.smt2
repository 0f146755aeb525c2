;; De Morgan
(declare-const p Bool) (declare-const q Bool) (assert (not (= (and p q) (not (or (not p) (not q)))))) (check-sat)
;= unsat

;; implication groups to the right
(assert (not (=> false true false))) (check-sat)
;= unsat

;; implies and iff
(declare-const p Bool) (declare-const q Bool) (assert (not (iff (implies p q) (or (not p) q)))) (check-sat)
;= unsat

;; xor of three
(assert (xor true true true)) (check-sat)
;= sat

;; three distinct Booleans
(declare-const p Bool) (declare-const q Bool) (declare-const r Bool) (assert (distinct p q r)) (check-sat)
;= unsat

;; let binds in parallel
(define-const x Int 1) (define-const y Int 2) (assert (let ((x y) (y x)) (and (= x 2) (= y 1)))) (check-sat)
;= sat

;; a parameter hides a constant
(declare-const x Int) (define-fun f ((x Int)) Int (+ x 1)) (define-fun g ((y Int)) Int (+ x y))
(assert (= x 10)) (assert (not (= (let ((x 0)) (g (f x))) 11))) (check-sat)
;= unsat

;; congruence
(declare-sort U 0) (declare-fun f (U) U) (declare-const a U)
(assert (= (f (f (f a))) a)) (assert (= (f (f (f (f (f a))))) a)) (check-sat) (assert (distinct (f a) a)) (check-sat)
;= sat unsat

;; a model of a declared sort
(declare-sort U) (declare-fun f (U U) U) (declare-const a U) (declare-const b U)
(assert (distinct a b (f a b) (f b a))) (check-sat) (get-model) (get-value ((f a a)))
;= sat

;; a declared sort with arguments
(declare-sort Box 1) (declare-const a (Box Int)) (declare-const b (Box Int)) (declare-const c (Box Bool))
(declare-fun open ((Box Int)) (Box Bool)) (assert (distinct (open a) (open b) c)) (check-sat) (assert (= a b)) (check-sat)
;= sat unsat

;; at most and at least
(declare-const p Bool) (declare-const q Bool) (declare-const r Bool)
(assert ((_ at-least 2) p q r)) (check-sat) (assert ((_ at-most 1) p q r)) (check-sat)
;= sat unsat

;; weighted sums of Booleans
(declare-const p Bool) (declare-const q Bool) (declare-const r Bool)
(assert ((_ pbeq 7 2 4 5) p q r)) (assert ((_ pbge 2 1 1 1) p q r)) (check-sat) (assert ((_ pble 1 1 1 1) p q r)) (check-sat)
;= sat unsat

;; a partial order
(declare-sort U 0) (declare-const a U) (declare-const b U) (declare-const c U)
(assert ((_ partial-order 0) a b)) (assert ((_ partial-order 0) b c)) (assert (not ((_ partial-order 0) a c))) (check-sat)
;= unsat
