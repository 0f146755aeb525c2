(assert (forall (y Int) true))
