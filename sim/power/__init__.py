"""A core in steady use, and the power that its standard cells then take."""
