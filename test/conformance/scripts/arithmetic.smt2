;; parity
(declare-const x Int) (declare-const y Int) (assert (= (+ (* 2 x) (* 4 y)) 7)) (check-sat)
;= unsat

;; a linear system over the reals
(declare-const x Real) (declare-const y Real) (assert (= (+ (* 3 x) y) 1)) (assert (= (- x y) 0.5)) (check-sat) (get-model)
;= sat

;; division rounds so that the remainder is not negative
(assert (and (= (div (- 7) 2) (- 4)) (= (mod (- 7) 2) 1) (= (div 7 (- 2)) (- 3)) (= (mod (- 7) (- 2)) 1))) (check-sat)
;= sat

;; rem
(assert (not (and (= (rem 7 (- 2)) (- 1)) (= (rem (- 7) 2) 1)))) (check-sat)
;= unsat

;; division by zero is any function
(declare-const x Int) (assert (= (div 1 0) 5)) (assert (= (mod x 0) 3)) (check-sat) (assert (= x 1)) (assert (= (div x 0) 6)) (check-sat)
;= sat unsat

;; real division by zero
(declare-const x Real) (assert (= (/ x 0.0) 10.0)) (check-sat) (get-value ((/ x 0.0))) (assert (= (/ x 0.0) 2.0)) (check-sat)
;= sat unsat

;; an Int where a Real is wanted
(declare-const n Int) (declare-const r Real) (declare-fun f (Real) Real)
(assert (= (f n) (+ r n 1))) (assert (< 0 r 1)) (check-sat) (assert (= r n)) (check-sat)
;= sat unsat

;; dividing integers gives a real
(assert (= (/ 1 2) 0.5)) (check-sat)
;= sat

;; to_int and is_int
(declare-const r Real) (assert (= (to_int r) (- 2))) (assert (> r (- 1.5))) (check-sat) (assert (is_int r)) (check-sat)
;= sat unsat

;; abs and negative numerals
(declare-const x Int) (assert (= (abs x) 3)) (assert (< x -1)) (check-sat) (assert (> x -3)) (check-sat)
;= sat unsat

;; chained comparisons
(declare-const x Int) (declare-const y Int) (assert (< 0 x y 2)) (check-sat)
;= unsat

;; big numbers
(declare-const x Int) (assert (= (* 3 x) 370370367037037036703703703670)) (check-sat) (assert (= (mod x 10) 1)) (check-sat)
;= sat unsat

;; a product
(declare-const x Int) (declare-const y Int) (assert (= (* x y) 91)) (assert (< 1 x y)) (check-sat)
;= sat

;; an irrational model
(declare-const x Real) (assert (= (* x x) 2.0)) (check-sat) (get-model) (get-value (x (+ x 1.0))) (assert (> x 2.0)) (check-sat)
;= sat unsat

;; powers
(declare-const x Real) (assert (< (^ x 2) 0.0)) (check-sat)
;= unsat

;; an algebraic number
(declare-const x Real) (assert (= x (root-obj (+ (^ x 2) (- 2)) 2))) (assert (< x 1.4)) (check-sat)
;= unsat

;; a sine
(declare-const x Real) (assert (= (sin x) 0.5)) (assert (= (sin x) 0.25)) (check-sat)
;= unsat

;; maximize
(declare-const x Int) (declare-const y Int) (assert (< x 4)) (assert (< (- y x) 2)) (maximize (+ x y)) (check-sat) (get-objectives)
;= sat

;; an unbounded objective, and one that is not reached
(declare-const x Real) (declare-const y Real) (assert (> y 1.0)) (minimize y) (maximize x) (check-sat) (get-objectives)
;= sat

;; soft assertions
(declare-const p Bool) (assert-soft p :weight 2) (assert-soft (not p) :weight 3 :id other) (assert-soft false) (check-sat) (get-objectives)
;= sat

;; an objective over nothing
(declare-const x Int) (assert (< 0 x 1)) (minimize x) (check-sat)
;= unsat

;; a negative power of an integer
(declare-const n Int) (assert (= n (- 1))) (assert (= (^ 2 (- 1)) 0.5)) (assert (> (^ 2 n) 0)) (check-sat)
;= sat
