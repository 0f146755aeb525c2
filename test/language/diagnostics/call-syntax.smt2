(assert (= f(1) 0))
