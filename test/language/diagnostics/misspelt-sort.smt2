(declare-const y Integer)
