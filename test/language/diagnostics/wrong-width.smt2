(assert (= b #x001))
