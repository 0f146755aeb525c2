; expect: sat
; oracles: oracles.py
; Tune a suspension to within 1% of the best that scipy's differential evolution found.
(set-option :max-oracle-calls 100)
(declare-oracle-fun discomfort (Real Real Real) Real)
(declare-const stiffness Real) (declare-const damping Real) (declare-const tyre Real)
(assert (and (<= 5.0 stiffness 80.0) (<= 0.2 damping 8.0) (<= 120.0 tyre 300.0)))
(assert (< (discomfort stiffness damping tyre) 15.80))
(check-sat)
