; expect: sat
; oracles: structure_oracles.py
; A vehicle identification number of one maker, whose check digit is X.
(declare-oracle-fun is_vin (String) Bool)
(declare-const vin String)
(assert (str.prefixof "WVW" vin))
(assert (= (str.at vin 8) "X"))
(assert (is_vin vin))
(check-sat)
