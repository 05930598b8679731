"""The plain table, in steps: sheet, header, layout, series, facts, keys, then the core tables."""
