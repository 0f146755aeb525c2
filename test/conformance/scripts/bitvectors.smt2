;; clearing the lowest bit
(declare-const x (_ BitVec 8)) (assert (bvugt (bvand x (bvsub x #x01)) x)) (check-sat)
;= unsat

;; wrapping
(declare-const x (_ BitVec 16)) (assert (bvslt (bvadd x (_ bv1 16)) x)) (check-sat) (assert (distinct x #x7fff)) (check-sat)
;= sat unsat

;; division by zero
(declare-const x (_ BitVec 4))
(assert (not (and (= (bvudiv x #x0) #xf) (= (bvurem x #x0) x) (= (bvsmod x #x0) x) (= (bvsdiv #x9 #x0) #x1)))) (check-sat)
;= unsat

;; signed remainders
(assert (and (= (bvsrem #xf9 #x02) #xff) (= (bvsmod #xf9 #x02) #x01) (= (bvsdiv #xf9 #x02) #xfd))) (check-sat)
;= sat

;; long shifts
(declare-const x (_ BitVec 8)) (assert (or (distinct (bvshl x #x09) #x00) (distinct (bvashr (bvor x #x80) #xff) #xff))) (check-sat)
;= unsat

;; extract and concat
(declare-const x (_ BitVec 12)) (assert (distinct ((_ rotate_left 4) x) (concat ((_ extract 7 0) x) ((_ extract 11 8) x)))) (check-sat)
;= unsat

;; extension and repetition
(declare-const x (_ BitVec 3))
(assert (= ((_ sign_extend 3) x) ((_ repeat 2) x))) (assert (distinct ((_ zero_extend 3) x) #b000000)) (check-sat)
;= sat

;; negated operations
(declare-const x (_ BitVec 4)) (declare-const y (_ BitVec 4))
(assert (distinct (bvxnor x y) (bvor (bvnor x y) (bvnot (bvnand x y))))) (check-sat)
;= unsat

;; comparison as a bit
(declare-const x (_ BitVec 4)) (assert (= (bvcomp x #xf) #b1)) (assert (= (bvredand x) #b0)) (check-sat)
;= unsat

;; to and from integers
(declare-const x (_ BitVec 4)) (assert (= x ((_ int2bv 4) (- 3)))) (assert (= (bv2int x) 13)) (check-sat)
;= sat

;; a wide inverse
(declare-const x (_ BitVec 128)) (assert (= (bvadd (bvneg x) (_ bv5 128)) (bvshl (_ bv1 128) (_ bv100 128)))) (check-sat)
;= sat

;; overflow of a product
(declare-const x (_ BitVec 4)) (assert (bvult x #x4)) (assert (not (bvumul_noovfl x x))) (check-sat)
;= unsat

;; the largest bit-vector
(declare-const x (_ BitVec 8)) (assert (= (bvand x #x11) #x00)) (maximize x) (check-sat) (get-objectives)
;= sat
