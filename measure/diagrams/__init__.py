"""The manual's diagrams. `python -m measure.diagrams` draws them into docs/diagrams/."""
