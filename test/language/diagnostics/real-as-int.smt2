(assert (= (f 1.5) 0))
