; expect: sat
; oracles: oracles.py
; The temperature at which a two-colour pyrometer reads a ratio of 0.08.
(declare-oracle-fun planck (Real Real) Real)
(declare-const kelvin Real)
(assert (<= 300.0 kelvin 6000.0))
(assert (< (abs (- (/ (planck 0.65 kelvin) (planck 0.9 kelvin)) 0.08)) 0.000000001))
(check-sat)
