"""Measurements of speed, memory and accuracy. docs/performance.md and docs/quality.md give their results."""
