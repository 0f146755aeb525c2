;; reading what was written
(declare-const a (Array Int Int)) (declare-const i Int) (declare-const j Int)
(assert (distinct (select (store a i 1) j) (select a j))) (check-sat) (assert (distinct i j)) (check-sat)
;= sat unsat

;; extensionality
(declare-const a (Array Int Bool)) (assert (distinct a (store a 3 (select a 3)))) (check-sat)
;= unsat

;; arrays over a finite index
(assert (= (store (store ((as const (Array Bool Int)) 0) true 1) false 1) ((as const (Array Bool Int)) 1))) (check-sat)
;= sat

;; a constant array
(declare-const a (Array Int Real)) (assert (= a ((as const (Array Int Real)) 1.5))) (assert (< (select a 7) 1)) (check-sat)
;= unsat

;; arrays of arrays
(declare-const m (Array Int (Array Int Int))) (assert (distinct (select m 0) (select m 1)))
(assert (= (select (select m 0) 0) (select (select m 1) 0))) (check-sat) (get-model)
;= sat

;; two indices
(declare-const m (Array Int Int Int)) (assert (distinct (select (store m 1 2 7) 1 3) (select m 1 3))) (check-sat)
;= unsat

;; memory
(declare-const m (Array (_ BitVec 4) (_ BitVec 8))) (declare-const p (_ BitVec 4))
(assert (= (select m p) (bvnot (select m (bvadd p #x1))))) (check-sat)
;= sat

;; a lambda as an array
(declare-const a (Array Int Int)) (assert (= a (lambda ((i Int)) (* 2 i)))) (assert (= (select a 4) 9)) (check-sat)
;= unsat

;; a lambda in a definition
(define-fun fill ((a (Array Int Int)) (n Int)) (Array Int Int) (lambda ((i Int)) (ite (< i n) 0 (select a i))))
(declare-const a (Array Int Int)) (declare-const k Int)
(assert (> (select (fill a 10) k) 0)) (check-sat) (assert (< k 10)) (check-sat)
;= sat unsat

;; mapping a function
(declare-fun f (Int) Int) (declare-const a (Array Int Int)) (assert (distinct (select ((_ map f) a) 2) (f (select a 2)))) (check-sat)
;= unsat

;; mapping an operator
(declare-const a (Array Int Int)) (declare-const b (Array Int Int))
(assert (= b ((_ map (+ (Int Int) Int)) a a))) (assert (= (select b 0) 4)) (check-sat) (assert (= (select a 0) 1)) (check-sat)
;= sat unsat

;; De Morgan for maps
(declare-const a (Array Int Bool)) (declare-const b (Array Int Bool))
(assert (distinct ((_ map and) a b) ((_ map not) ((_ map or) ((_ map not) a) ((_ map not) b))))) (check-sat)
;= unsat

;; a function as an array
(declare-fun f (Int) Int) (assert (distinct (select (_ as-array f) 1) (f 1))) (check-sat)
;= unsat

;; sets
(declare-const a (Set Int)) (declare-const b (Set Int)) (assert (select (setminus a b) 1)) (check-sat) (get-model)
(assert (subset (union a b) (intersection a b))) (check-sat)
;= sat unsat

;; the complement of a set
(declare-const a (Set Int)) (assert (distinct (union a (complement a)) ((as const (Set Int)) true))) (check-sat)
;= unsat

;; the default element
(declare-const a (Array Int Int)) (assert (= (default a) 1)) (assert (= a ((as const (Array Int Int)) 2))) (check-sat)
;= unsat

;; a map over arrays of two indices
(declare-const a (Array Int Int Int)) (declare-const b (Array Int Int Int)) (assert (= (select a 0 1) 5 (select b 0 1)))
(assert (distinct (select ((_ map (+ (Int Int) Int)) a b) 0 1) 10)) (check-sat)
;= unsat
