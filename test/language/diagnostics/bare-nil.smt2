(assert (= nil nil))
