;; NaN is itself, and not equal to itself
(declare-const x Float32) (assert (not (fp.eq x x))) (check-sat) (assert (distinct x (_ NaN 8 24))) (check-sat)
;= sat unsat

;; two zeros
(assert (fp.eq (_ +zero 8 24) (_ -zero 8 24))) (check-sat) (assert (= (_ +zero 8 24) (_ -zero 8 24))) (check-sat)
;= sat unsat

;; a tenth and two tenths
(define-fun d ((r Real)) Float64 ((_ to_fp 11 53) RNE r)) (assert (= (fp.add RNE (d 0.1) (d 0.2)) (d 0.3))) (check-sat)
;= unsat

;; absorption
(declare-const x Float16) (assert (fp.isNormal x)) (assert (= x (fp.add roundNearestTiesToEven x ((_ to_fp 5 11) RNE 1.0)))) (check-sat)
;= sat

;; an unknown rounding mode
(declare-const m RoundingMode) (assert (= (fp.roundToIntegral m ((_ to_fp 5 11) RNE 2.5)) ((_ to_fp 5 11) RNE 3.0))) (check-sat)
(assert (distinct m RNA RTP)) (check-sat)
;= sat unsat

;; bits
(assert (= ((_ to_fp 8 24) #x3f800000) (fp #b0 #x7f #b00000000000000000000000) ((_ to_fp_unsigned 8 24) RTZ #x01))) (check-sat)
;= sat

;; subnormals
(declare-const x (_ FloatingPoint 3 4)) (assert (fp.isSubnormal x)) (assert (fp.isZero (fp.mul RTZ x x))) (check-sat)
;= sat

;; to a real and to a bit-vector
(define-const x Float32 ((_ to_fp 8 24) RNE (- 2.75)))
(assert (or (distinct (fp.to_real x) (- 2.75)) (distinct ((_ fp.to_sbv 8) RTZ x) #xfe))) (check-sat)
;= unsat

;; an unspecified conversion
(assert (= ((_ fp.to_ubv 4) RNE (_ +oo 5 11)) #x7)) (check-sat)
;= sat

;; the least of two zeros is either
(push) (assert (fp.isNegative (fp.min (_ +zero 5 11) (_ -zero 5 11)))) (check-sat) (pop)
(assert (fp.isPositive (fp.min (_ +zero 5 11) (_ -zero 5 11)))) (check-sat)
;= sat sat

;; quadruple precision
(declare-const x Float128) (assert (fp.lt ((_ to_fp 15 113) RNE 1.0) x ((_ to_fp 15 113) RNE 1.00000000000000000001))) (check-sat) (get-model)
;= sat
