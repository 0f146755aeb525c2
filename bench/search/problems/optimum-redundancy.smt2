; expect: optimum 0.99285614 within 0.00000001
; oracles: oracles.py
; Redundant units under limits on cost and volume. The optimum is from trying all 248,832 choices.
(declare-oracle-fun reliability (Int Int Int Int Int) Real)
(declare-const a Int) (declare-const b Int) (declare-const c Int) (declare-const d Int) (declare-const e Int)
(assert (and (<= 1 a 12) (<= 1 b 12) (<= 1 c 12) (<= 1 d 12) (<= 1 e 12)))
(assert (<= (+ (* 7 a) (* 7 b) (* 5 c) (* 9 d) (* 4 e)) 150))
(assert (<= (+ (* a a) (* 2 b b) (* 3 c c) (* 4 d d) (* 2 e e)) 260))
(maximize (reliability a b c d e))
(check-sat)
