(declare-const c (Bag Int))
