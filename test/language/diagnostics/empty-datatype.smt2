(declare-datatype T ((wrap (inner T))))
