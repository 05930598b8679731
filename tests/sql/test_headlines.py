"""The one rate that stands for a source."""

import pytest

from tests.helpers import keyed, warehouse_of

COUNTS = """
    place,year,births,infant deaths,infant mortality rate
    Arden,2000,9000,90,10.0
    Arden,2001,9000,90,12.0
    Arden,2002,9000,45,
    Arden,2003,0,3,
"""


def test_the_published_rate_leads_unless_the_counts_give_it_and_the_weighted_one_comes_last(tmp_path):
    warehouse = warehouse_of(tmp_path, town=COUNTS)
    found = keyed(warehouse, "select period, method, rate from compare.headline_rates where indicator = 'imr'")
    assert found == pytest.approx(
        {
            ("2000", "conventional"): 10,
            ("2001", "published"): 12,
            ("2002", "conventional"): 5,
            ("2003", "weighted_births"): 1,  # 3 deaths over a third of the 9,000 births of the year before.
        }
    )
