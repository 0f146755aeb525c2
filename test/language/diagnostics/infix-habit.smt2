(assert (count % 4 == 0))
