"""Proofs of properties and of equivalence, and the search for clock crossings."""
