(assert (!= count 0))
