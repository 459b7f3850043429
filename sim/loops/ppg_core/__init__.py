"""The PPG core with its modelled front end."""
