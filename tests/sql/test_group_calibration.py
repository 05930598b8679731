"""A small, seeded run of benchmarks.groups."""

from benchmarks import groups
from benchmarks.calibration import LEAST_COVERAGE, MOST_WARNED


def test_intervals_hold_the_truth_and_checks_tell_faulty_places_from_clean_ones():
    coverage, clean, faulty = groups.measure(50_000, places=100)
    assert len(coverage) == 5
    assert min(coverage.values()) >= LEAST_COVERAGE
    assert max(clean.values()) <= MOST_WARNED
    assert min(faulty.values()) > 0.9
