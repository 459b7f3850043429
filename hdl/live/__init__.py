"""The hub on a board, with the RTL that reads its sensors and reports on a UART."""
