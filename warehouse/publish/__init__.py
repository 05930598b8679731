"""Results on their way out: to PostgreSQL, and with small counts withheld."""
