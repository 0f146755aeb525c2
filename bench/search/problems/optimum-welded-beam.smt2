; expect: optimum 1.724852 within 0.002
; oracles: oracles.py
; The welded beam of the design literature.
(declare-oracle-fun beam_cost (Real Real Real Real) Real)
(declare-oracle-fun weld_shear (Real Real Real) Real)
(declare-oracle-fun buckling_load (Real Real) Real)
(declare-const weld Real) (declare-const length Real) (declare-const depth Real) (declare-const width Real)
(assert (and (<= 0.125 weld 2.0) (<= 0.1 length 10.0) (<= 0.1 depth 10.0) (<= 0.1 width 2.0) (<= weld width)))
(assert (>= (* width depth depth) 16.8))
(assert (<= (weld_shear weld length depth) 13600.0))
(assert (>= (buckling_load depth width) 6000.0))
(minimize (beam_cost weld length depth width))
(check-sat)
