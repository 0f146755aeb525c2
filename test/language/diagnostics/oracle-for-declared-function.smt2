(oracle-constraint-io f prog)
