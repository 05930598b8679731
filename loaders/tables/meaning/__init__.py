"""Cube to meaning: each dimension's role and each series' measure, from the evidence, or else a question."""
