(assert (let (y 1) true))
