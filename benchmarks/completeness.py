"""How often each line of evidence for missing deaths accuses a simulated register, complete or not.

python -m benchmarks.completeness
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np
import pandas as pd

from benchmarks import calibration, clean_data
from benchmarks.findings import SIZES

YEARS, LOSS_FROM = 20, 12
WARNED = """
    select rule || ' warns', count(distinct place) from quality.finding_details where severity = 'warning' group by rule
    union all
    select 'verdict ' || verdict, count(*) from quality.verdicts where source = 'register' group by verdict
"""
COVERED = """
    select 'limits of ' || panel || ' hold the registered rate', min(covered) from (
        select panel, avg((registered_rate between expected_low and expected_high)::integer) as covered
        from models.underregistration group by panel, age_to_days
    ) group by panel
    union all
    select 'log-quadratic limits hold the true infant rate',
        avg((truth between expected_imr_low and expected_imr_high)::integer)
    from models.log_quadratic join truths using (place, period) where source = 'register' and status = 'ok'
"""
# The share of the first week's deaths, and of later ones, that is registered from LOSS_FROM on, or in every year.
DESIGNS = {
    "complete": (1, 1, 0, False),
    "complete, with estimates": (1, 1, 0, True),
    "half of the first week lost partway": (0.5, 1, LOSS_FROM, False),
    "a third of all deaths lost throughout, with estimates": (2 / 3, 2 / 3, 0, True),
}


def measure(design: str, births: int, places: int) -> dict[str, float]:
    """Shares of places, or of intervals.

    Infant rates start between 3 and 90 and fall by up to 4% a year. Each age drifts by 2% a year on its own. An
    estimate errs by 6% for good, and its bounds lie 10% either side. Odd places have years of their own, and no peers.
    """
    early_kept, later_kept, loss_from, has_estimates = DESIGNS[design]
    random, shape = np.random.default_rng([1, births]), (places, YEARS, 3)
    start = np.exp(random.uniform(np.log(3), np.log(90), (places, 1)))
    neonatal = np.minimum(0.68, 1.3456 - 0.20727 * np.log(start)) + random.normal(0, 0.03, (places, 1))
    early = 0.25 ** random.uniform(0.17, 0.28, (places, 1))
    shares = np.stack([neonatal * early, neonatal * (1 - early), 1 - neonatal], axis=-1)
    steps = random.normal(-random.uniform(0, 0.04, (places, 1, 1)), 0.02, shape)
    rates = start[..., None] * shares * np.exp(steps.cumsum(axis=1))
    kept = np.where(np.arange(YEARS)[:, None] >= loss_from, [early_kept, later_kept, later_kept], 1)
    deaths = random.poisson(births * rates * kept / 1000)

    place, year = np.indices(shape[:2]).reshape(2, -1)
    year = year + 1000 + (place % 2) * YEARS * (1 + place // 2)
    days = year.astype(str).astype("datetime64[Y]")
    keys = pd.DataFrame(
        {"source": "register", "place": [f"Town {n}" for n in place], "period": year.astype(str)}
    ).assign(
        period_start=days.astype("datetime64[D]").tolist(), period_end=((days + 1).astype("datetime64[D]") - 1).tolist()
    )
    tables = {
        "births": [keys.assign(births=births)],
        "deaths": [
            keys.assign(age_from_days=low, age_to_days=high, deaths=deaths[..., stage].ravel())
            for stage, (low, high) in enumerate(pairwise(clean_data.STAGES))
        ],
    }
    if has_estimates:
        rate = (rates.sum(axis=2) * random.lognormal(0, 0.06, (places, 1))).ravel()
        ages = {"indicator": "imr", "age_from_days": 0, "age_to_days": 365}
        tables["published_rates"] = [
            keys.assign(source="model", rate=rate, rate_low=0.9 * rate, rate_high=1.1 * rate, **ages)
        ]
    with calibration.built(tables, ["quality.verdicts", "models.log_quadratic"]) as connection:
        found = {name: count / places for name, count in connection.execute(WARNED).fetchall()}
        if design == "complete":
            connection.register("truths", keys[["place", "period"]].assign(truth=rates.sum(axis=2).ravel()))
            found |= dict(connection.execute(COVERED).fetchall())
    return found


def main(places: int = 200) -> None:
    for design in DESIGNS:
        found = pd.DataFrame({births: measure(design, births, places) for births in SIZES}, dtype=float).sort_index()
        print(f"{design}, %\n{(100 * found).round(1).to_string(na_rep='')}\n")


if __name__ == "__main__":
    main()
