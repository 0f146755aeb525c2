(assert (= b 0xff))
