"""Scheduled jobs: load what is new, check, report and publish."""
