"""The hub: the monitor's vitals behind raw samples, and a heart rate that survives motion."""
