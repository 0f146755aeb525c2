(declare-oracle-fun o (Int) Int prog :flie)
