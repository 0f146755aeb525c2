(assert (= b (bvudiv b 2)))
