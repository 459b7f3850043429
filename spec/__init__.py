"""Parameters, register maps and filter design: all that the RTL and the golden models share."""
