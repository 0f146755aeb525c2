(declare-fun y Int)
