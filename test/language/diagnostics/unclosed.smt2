(assert (> count 0)
(check-sat)
