"""The PPG core's driver, and its entries as photocurrents and pulses."""
