(assert (= (bvad b b) b))
