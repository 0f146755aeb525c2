(assert (= (+ 1 true) 0))
