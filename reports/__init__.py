"""Query results to charts and pages. No demography is done here."""
