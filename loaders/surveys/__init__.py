"""Surveys: birth histories, pregnancies and children ever born.

A format module gives a `Dialect`, and `readings.read_all` does the rest: `selection` chooses the variables, `reshaping`
reads them, `samples` parts one survey from the next, and `histories`, `pregnancies` and `women` make the tables.
"""
