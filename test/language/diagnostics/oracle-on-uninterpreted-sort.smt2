(declare-sort U 0) (declare-oracle-fun o ((List U)) Int)
