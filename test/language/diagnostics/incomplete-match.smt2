(assert (match s ((dot true))))
