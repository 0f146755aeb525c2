(assert (> count-1 0))
