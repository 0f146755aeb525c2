(assert (= (set.card (set.singleton 1)) 1))
