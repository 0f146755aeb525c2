; expect: sat
; oracles: structure_oracles.py
; An absolute spreadsheet reference to column 1,407 of row 365.
(declare-oracle-fun column (String) Int)
(declare-oracle-fun row (String) Int)
(declare-const reference String)
(assert (str.prefixof "$" reference))
(assert (= (column reference) 1407))
(assert (= (row reference) 365))
(check-sat)
