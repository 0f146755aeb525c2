(assert (< b b))
