(assert (≤ count 0))
