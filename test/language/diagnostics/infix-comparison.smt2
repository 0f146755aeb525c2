(assert (count > 0))
