(assert (= b 1))
