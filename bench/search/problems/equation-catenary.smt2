; expect: sat
; oracles: oracles.py
; A cable of 120 m between towers that are 100 m apart, one 15 m higher than the other.
(declare-oracle-fun span (Real Real Real) Real)
(declare-oracle-fun height (Real Real) Real)
(declare-const a Real) (declare-const left Real) (declare-const right Real)
(assert (> a 0.0))
(assert (= (- right left) 100.0))
(assert (< (abs (- (span a left right) 120.0)) 0.000001))
(assert (< (abs (- (height a right) (height a left) 15.0)) 0.000001))
(check-sat)
