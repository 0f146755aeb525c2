(assert (forall ((y Int)) (! (> y 0) :named n)))
