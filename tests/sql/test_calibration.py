"""A small, seeded run of benchmarks.calibration."""

import pytest

from benchmarks import calibration

PLACES = 40


@pytest.fixture(scope="module", params=[1_000, 300_000])
def measured(request):
    return calibration.measure(request.param, PLACES, years=5)


def test_intervals_hold_the_truth(measured):
    coverage, _ = measured
    assert len(coverage) == 13
    # The worst of five indicators in so few places lies a few points under the true coverage.
    assert {name: share for name, share in coverage.items() if share < 0.9} == {}
    assert sum(coverage.values()) / len(coverage) >= calibration.LEAST_COVERAGE


def test_no_rule_warns_about_more_than_one_clean_place_in_twenty(measured):
    _, warned = measured
    assert {"underregistration", "published_is_age_zero", "lexis_break", "heaping_12_months"} <= set(warned)
    assert {rule: share for rule, share in warned.items() if share > calibration.MOST_WARNED} == {}
