;; no largest integer
(assert (exists ((x Int)) (forall ((y Int)) (>= x y)))) (check-sat)
;= unsat

;; the reals are dense
(assert (forall ((x Real) (y Real)) (=> (< x y) (exists ((z Real)) (< x z y))))) (check-sat)
;= sat

;; a syllogism
(declare-sort Thing 0) (declare-fun cat (Thing) Bool) (declare-fun purrs (Thing) Bool) (declare-const it Thing)
(assert (forall ((x Thing)) (=> (cat x) (purrs x)))) (assert (cat it)) (check-sat) (assert (not (purrs it))) (check-sat)
;= sat unsat

;; a sort with two elements
(declare-sort U 0) (declare-const a U) (declare-const b U) (declare-const c U)
(assert (forall ((x U)) (or (= x a) (= x b)))) (assert (distinct a b)) (check-sat) (get-model) (assert (distinct a b c)) (check-sat)
;= sat unsat

;; a pattern
(declare-fun f (Int) Int) (declare-fun g (Int) Int) (declare-const a Int) (declare-const b Int)
(assert (forall ((x Int)) (! (= (g (f x)) x) :pattern ((f x)) :qid inverse))) (assert (= (f a) (f b))) (assert (distinct a b)) (check-sat)
;= unsat

;; a function with a bound
(declare-fun f (Int) Int) (assert (forall ((x Int)) (>= (f x) 3))) (assert (= (f 0) 8)) (check-sat) (get-model)
;= sat

;; a sorted array
(declare-const a (Array Int Int)) (assert (forall ((i Int) (j Int)) (=> (<= 0 i j 9) (<= (select a i) (select a j)))))
(assert (> (select a 2) (select a 7))) (check-sat)
;= unsat

;; a neutral bit-vector
(declare-const e (_ BitVec 8)) (assert (forall ((x (_ BitVec 8))) (= (bvand x e) x))) (check-sat) (assert (bvult e #xff)) (check-sat)
;= sat unsat

;; a bound variable hides a constant
(declare-const x Int) (assert (= x 0)) (assert (exists ((x Int)) (> x 0))) (check-sat)
;= sat

;; a macro does not capture
(define-fun other ((x Int)) Bool (exists ((y Int)) (distinct x y))) (assert (forall ((y Int)) (other y))) (check-sat)
;= sat

;; a let does not capture
(declare-const y Int) (assert (let ((x y)) (forall ((y Int)) (= x y)))) (check-sat)
;= unsat

;; over Booleans
(assert (forall ((p Bool)) (exists ((q Bool)) (xor p q)))) (check-sat) (assert (exists ((q Bool)) (forall ((p Bool)) (xor p q)))) (check-sat)
;= sat unsat

;; Horn clauses
(set-logic HORN) (declare-fun inv (Int) Bool) (assert (inv 0))
(assert (forall ((x Int)) (=> (and (inv x) (< x 10)) (inv (+ x 1))))) (assert (forall ((x Int)) (=> (and (inv x) (> x 10)) false))) (check-sat)
;= sat

;; Horn clauses for a recursive function
(set-logic HORN) (declare-fun climb (Int Int) Bool)
(assert (forall ((m Int)) (=> (> m 50) (climb m (- m 5)))))
(assert (forall ((m Int) (p Int) (n Int)) (=> (and (<= m 50) (climb (+ m 6) p) (climb p n)) (climb m n))))
(assert (forall ((m Int) (n Int)) (=> (and (<= m 51) (climb m n)) (= n 46)))) (check-sat) (get-value ((climb 3 46)))
(assert (forall ((n Int)) (=> (climb 49 n) (< n 46)))) (check-sat)
;= sat unsat

;; rules that are no Horn clauses
(declare-fun odd (Int) Bool) (declare-fun even (Int) Bool)
(assert (forall ((n Int)) (or (odd n) (even n)))) (assert (not (odd 2))) (check-sat) (assert (not (even 2))) (check-sat)
;= sat unsat

;; a transitive closure
(declare-sort Town 0) (declare-fun road (Town Town) Bool) (declare-const a Town) (declare-const b Town) (declare-const c Town)
(assert (road a b)) (assert (not ((_ transitive-closure road) a c))) (check-sat) (assert (road b c)) (check-sat)
;= sat unsat

;; a partial order
(declare-sort Task 0) (declare-const a Task) (declare-const b Task) (assert (distinct a b))
(assert ((_ partial-order 0) a b)) (check-sat) (assert ((_ partial-order 0) b a)) (check-sat)
;= sat unsat
