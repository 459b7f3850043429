"""What several vitals need."""
