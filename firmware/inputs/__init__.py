"""From what each core is given to the signals that the vitals take."""
