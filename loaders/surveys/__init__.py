"""Birth histories from surveys. A format module gives a `Dialect`; `histories.read` does the rest."""
