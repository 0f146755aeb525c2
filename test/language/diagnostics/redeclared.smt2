(declare-const count Bool)
