; expect: solution
; oracles: oracles.py
; twin: (define-fun commission ((s Real) (r Real)) Real (let ((n (- s (* 2.0 r)))) (ite (< n 1800.0) 120.0 (ite (<= s 64000.0) (/ n 15.0) (+ (/ n 12.0) 250.0)))))
; A floor with a slanted boundary, and a jump at a threshold.
(declare-oracle-fun commission (Real Real) Real)
(synth-fun f ((sales Real) (returns Real)) Real)
(declare-var sales Real) (declare-var returns Real)
(assume (and (<= 0.0 sales 500000.0) (<= 0.0 returns 100000.0)))
(constraint (= (f sales returns) (commission sales returns)))
(check-synth)
