; expect: sat
; oracles: oracles.py
; Calibrate a drug's absorption and clearance. The data came from 1.37, 4.1 and 31.
(set-option :max-oracle-calls 150)
(declare-oracle-fun dose_error (Real Real Real) Real)
(declare-const absorption Real) (declare-const clearance Real) (declare-const volume Real)
(assert (and (<= 0.1 absorption 5.0) (<= 0.5 clearance 20.0) (<= 5.0 volume 100.0)))
(assert (< (dose_error absorption clearance volume) 0.1))
(check-sat)
