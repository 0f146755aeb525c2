;; an enumeration
(declare-datatype Coin ((heads) (tails))) (declare-const a Coin) (declare-const b Coin) (declare-const c Coin)
(assert (distinct a b)) (check-sat) (assert (distinct a b c)) (check-sat)
;= sat unsat

;; the older form
(declare-datatypes () ((Size small medium large))) (declare-const s Size) (assert (not (is-small s))) (assert (distinct s large)) (check-sat)
;= sat

;; records with parameters, in the older form
(declare-datatypes (A B) ((Both (both (this A) (that B))))) (declare-const p (Both Int Bool)) (declare-const q (Both Int Bool))
(assert (= (this p) (this q))) (assert (distinct p q)) (check-sat) (assert (= (that p) (that q))) (check-sat)
;= sat unsat

;; a recursive sort in the older form
(declare-datatypes (T) ((Stack bottom (on (top T) (under Stack))))) (declare-const s (Stack Int))
(assert (= (under s) (on 1 (as bottom (Stack Int))))) (assert ((_ is on) s)) (check-sat) (get-model)
;= sat

;; no cycles
(declare-datatypes ((Nat 0)) (((zero) (succ (pred Nat))))) (declare-const n Nat) (assert (= n (succ (succ n)))) (check-sat)
;= unsat

;; a selector of another constructor is unspecified
(declare-datatypes ((Nat 0)) (((zero) (succ (pred Nat))))) (assert (= (pred zero) (succ zero))) (check-sat) (get-value ((pred zero)))
;= sat

;; mutual recursion
(declare-datatypes ((Tree 0) (Forest 0)) (((node (label Int) (kids Forest))) ((none) (more (first Tree) (rest Forest)))))
(declare-const t Tree) (assert ((_ is more) (kids t))) (assert (> (label (first (kids t))) (label t))) (check-sat)
(assert (= (first (kids t)) t)) (check-sat)
;= sat unsat

;; two instances of one datatype
(declare-datatypes ((Maybe 1)) ((par (T) ((nothing) (just (it T))))))
(declare-const a (Maybe Int)) (declare-const b (Maybe (Maybe Int)))
(assert (= b (just a))) (assert (distinct a (as nothing (Maybe Int)))) (assert (> (it (it b)) 3)) (check-sat) (get-model)
;= sat

;; match
(declare-datatype Shape ((dot) (square (side Int)) (oblong (w Int) (h Int)))) (declare-const s Shape)
(define-fun rim ((s Shape)) Int (match s ((dot 0) ((square a) (* 4 a)) ((oblong a b) (* 2 (+ a b))))))
(assert (= (rim s) 6)) (check-sat) (assert (match s (((oblong a b) false) (other true)))) (check-sat)
;= sat unsat

;; the built-in list
(declare-const l (List Int)) (assert (= (tail l) (insert 2 nil))) (assert (not (= l nil))) (assert (> (head l) 2)) (check-sat) (get-model)
(assert (= l (tail l))) (check-sat)
;= sat unsat

;; updating a field
(declare-datatype Point ((point (px Int) (py Int)))) (declare-const p Point) (assert (distinct (py ((_ update-field px) p 1)) (py p))) (check-sat)
;= unsat

;; an array in a record
(declare-datatype Buffer ((buffer (used Int) (cells (Array Int Int))))) (declare-const b Buffer)
(assert (= (select (cells b) (used b)) 9)) (check-sat) (get-model)
;= sat

;; a factorial
(define-fun-rec fact ((n Int)) Int (ite (<= n 0) 1 (* n (fact (- n 1))))) (assert (distinct (fact 6) 720)) (check-sat)
;= unsat

;; inverting a recursive function
(define-fun-rec total ((n Int)) Int (ite (<= n 0) 0 (+ n (total (- n 1))))) (declare-const n Int) (assert (= (total n) 15)) (check-sat)
;= sat

;; functions that call each other
(define-funs-rec ((even ((n Int)) Bool) (odd ((n Int)) Bool)) ((ite (= n 0) true (odd (- n 1))) (ite (= n 0) false (even (- n 1)))))
(assert (even 7)) (check-sat)
;= unsat

;; the length of a list
(define-fun-rec size ((l (List Int))) Int (ite (= l nil) 0 (+ 1 (size (tail l))))) (declare-const l (List Int))
(assert (= (size l) 2)) (check-sat)
;= sat

;; a recursive function that uses a constant
(declare-const step Int) (define-fun-rec climb ((n Int)) Int (ite (<= n 0) 0 (+ step (climb (- n 1)))))
(assert (= (climb 3) 12)) (check-sat) (assert (distinct step 4)) (check-sat)
;= sat unsat

;; a datatype called List
(declare-datatypes ((List 1)) ((par (T) ((nil) (cons (car T) (cdr (List T))))))) (declare-const a (List Int)) (declare-const b (List Bool))
(assert (= a (cons 1 (as nil (List Int))))) (assert (distinct b (as nil (List Bool)))) (assert (car b)) (check-sat) (get-model)
;= sat

;; constructors named like operators
(declare-datatype Expr ((pi) (abs (inner Expr)) (union (one Expr) (two Expr)))) (declare-const e Expr)
(assert (= (inner e) (union (as pi Expr) e))) (assert (distinct e (as pi Expr))) (check-sat) (get-model)
;= sat
