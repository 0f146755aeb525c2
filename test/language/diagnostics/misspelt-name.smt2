(assert (> cuont 0))
