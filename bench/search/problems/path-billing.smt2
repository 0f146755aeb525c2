; expect: sat
; oracles: oracles.py
; if (days > 45 && fee(cents, days) == 12345 && shard(cents) == 17) ...
(declare-oracle-fun fee (Int Int) Int)
(declare-oracle-fun shard (Int) Int)
(declare-const cents Int) (declare-const days Int)
(assert (and (<= 1 cents 100000000) (< 45 days 720)))
(assert (= (fee cents days) 12345))
(assert (= (shard cents) 17))
(check-sat)
