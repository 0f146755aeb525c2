; expect: infeasible
; oracles: oracles.py
; twin: (define-fun deposit ((balance Int)) Int (- (mod (+ balance 32779) 65536) 32768))
; RARE CASE: the balance is a 16-bit integer, and wraps round after some 3,000 deposits.
; for (balance = 250, left = days; left > 0; left--) balance = deposit(balance);  assert(balance >= 250);
(declare-oracle-fun deposit (Int) Int)
(synth-inv inv ((balance Int) (left Int) (days Int)))
(define-fun pre ((balance Int) (left Int) (days Int)) Bool (and (= balance 250) (= left days) (>= days 0)))
(define-fun trans ((balance Int) (left Int) (days Int) (balance! Int) (left! Int) (days! Int)) Bool
  (and (> left 0) (= balance! (deposit balance)) (= left! (- left 1)) (= days! days)))
(define-fun post ((balance Int) (left Int) (days Int)) Bool (=> (<= left 0) (>= balance 250)))
(inv-constraint inv pre trans post)
(check-synth)
