(assert ((> count 0)))
