; expect: sat
; oracles: structure_oracles.py
; A test input: a leftist heap of six keys, each node of which stores its rank.
(declare-datatype Heap ((empty) (heap (rank Int) (key Int) (left Heap) (right Heap))))
(declare-oracle-fun is_leftist (Heap) Bool)
(declare-oracle-fun count (Heap) Int)
(declare-const h Heap)
(assert (is_leftist h))
(assert (= (count h) 6))
(check-sat)
