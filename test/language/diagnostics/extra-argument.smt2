(assert (= (f 1 2) 0))
