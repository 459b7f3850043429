"""A core in standard cells: its netlist, its clock gates and the library's figures."""
