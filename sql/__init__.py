"""The demography: one SELECT a file in `<schema>/<model>.sql`, and the macros that they share."""
