; expect: solution
; oracles: oracles.py
; twin: (define-fun parking ((m Int)) Int (ite (<= m 20) 0 (ite (> m 450) 2400 (+ 80 (* 150 (div (+ m 29) 30))))))
; Free at first, then by the half hour begun, up to a cap.
(declare-oracle-fun parking (Int) Int)
(synth-fun f ((minutes Int)) Int)
(declare-var minutes Int)
(assume (>= minutes 0))
(constraint (= (f minutes) (parking minutes)))
(check-synth)
