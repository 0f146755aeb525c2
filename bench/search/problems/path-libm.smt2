; expect: sat
; oracles: oracles.py
; if (lgamma(x) < -0.12 && y > 1000 && atan2(x, y) > 0.00145) ...
(declare-oracle-fun c_lgamma (Float64) Float64)
(declare-oracle-fun c_atan2 (Float64 Float64) Float64)
(declare-const x Float64) (declare-const y Float64)
(assert (fp.lt (c_lgamma x) ((_ to_fp 11 53) RNE (- 0.12))))
(assert (fp.gt y ((_ to_fp 11 53) RNE 1000.0)))
(assert (fp.gt (c_atan2 x y) ((_ to_fp 11 53) RNE 0.00145)))
(check-sat)
