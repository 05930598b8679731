"""The fits, as vectorised Arrow functions that SQL can call. Their code is imported only when one is registered."""

from __future__ import annotations

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import duckdb


@dataclass(frozen=True)
class Udf:
    module: str
    takes: str
    returns: str
    description: str

    def function(self, name: str) -> Callable[..., Any]:
        return getattr(importlib.import_module(f"{__name__}.{self.module}"), name)


def _struct(doubles: str, integers: str = "", texts: str = "", booleans: str = "") -> str:
    kinds = ((texts, "varchar"), (doubles, "double"), (integers, "integer"), (booleans, "boolean"))
    return "struct(" + ", ".join(f'"{name}" {kind}' for names, kind in kinds for name in names.split()) + ")"


_CORRELATION = "r_low r_high r_p_value t_90 t_95"

_CHANGE = "annual_change_percent change_low change_high p_value"
_FUNNEL = "smoothed_rate smoothed_low smoothed_high funnel_low funnel_high z_score"
_PRIOR = "parent_rate prior_rate prior_variance least_variance funnel_variance funnel_z"

_CELL = "measure sex subgroup period birth_period cause"

UDFS = {
    "settle_loads": Udf(
        "revisions",
        _struct("age_from_days age_to_days amount", "load_id", _CELL, "month_unknown adds") + "[]",
        _struct("age_from_days age_to_days old_amount new_amount", "load_id by_load", f"{_CELL} fate", "month_unknown")
        + "[]",
        "Go through the loads of one place's cells in turn, and say what becomes of those that a later load meets.",
    ),
    "fit_trend": Udf(
        "regressions",
        _struct("time rate", texts="place") + "[]",
        _struct("annual_change_percent se p_value", "places points zero_rates", "status"),
        "Regress ln(rate) on time in years, with an intercept for each place. "
        "Places with one point drop out, and so do rates of zero.",
    ),
    "fit_count_trend": Udf(
        "count_trends",
        _struct("time deaths births", texts="place") + "[]",
        _struct("annual_change_percent se change_low change_high p_value", "places points", "status"),
        "Poisson regression of deaths on time in years, with births as the exposure and an intercept for each place. "
        "Zeros count. The error and the 95% limits allow for scatter beyond chance.",
    ),
    "fit_place_trend": Udf(
        "place_trends",
        _struct("time rate deaths births") + "[]",
        _struct(f"{_CHANGE} dispersion", texts="status"),
        "One series' annual change with its 95% limits: by Poisson regression if every point has counts, "
        "allowing for scatter beyond chance; else by least squares on ln(rate).",
    ),
    "fit_joinpoints": Udf(
        "joinpoints",
        _struct("time rate deaths") + "[]",
        _struct(f"from_time to_time from_rate to_rate {_CHANGE} turn_p_value average_change_percent wbic") + "[]",
        "The straight segments of ln(rate) on time, weighted by deaths if every point has them. The weighted BIC "
        "chooses up to five joinpoints. Rates must be above zero.",
    ),
    "fit_area_prior": Udf(
        "small_areas",
        _struct("deaths births") + "[]",
        _struct(_PRIOR),
        "The gamma distribution of some places' true rates, by maximum likelihood, and the overdispersion of their "
        "funnel. Its variance is relative to the square of its mean.",
    ),
    "smooth_area": Udf(
        "small_areas",
        _struct(f"deaths births {_PRIOR}"),
        _struct(_FUNNEL),
        "One place's posterior rate and 95% limits under fit_area_prior's result, and the funnel's limits at its size.",
    ),
    "fit_fay_herriot": Udf(
        "small_areas",
        _struct("estimate variance") + "[]",
        _struct("mean mean_variance prior_variance least_variance funnel_z"),
        "The mean and the variance of the true values behind estimates with known variances, by REML.",
    ),
    "expect_log_quadratic": Udf(
        "log_quadratic",
        _struct(
            "enmr nmr imr u5mr infant_deaths later_deaths usual_k few_early_k many_early_k fewest_early_k",
            texts="model sex",
        ),
        _struct(
            "k k_neonatal fitted_enmr fitted_nmr expected_enmr expected_enmr_low expected_enmr_high expected_nmr "
            "expected_nmr_low expected_nmr_high expected_imr expected_imr_low expected_imr_high expected_u5mr "
            "low_share lowest_share p_value",
            texts="k_ages anchor",
        ),
        "The log-quadratic model of whichever rates are given: the shape k that matches two of them, and the early "
        "rates that later mortality implies at the usual shape. Takes the shapes of reference.log_quadratic_shapes.",
    ),
    "fit_log_quadratic": Udf(
        "log_quadratic",
        _struct("age_days rate", texts="model sex") + "[]",
        _struct("k enmr nmr imr u5mr"),
        "The log-quadratic curve through a whole schedule of deaths before each age, per 1,000 births. It needs age "
        "five, and uses the model's own 22 ages.",
    ),
    "fit_panel": Udf(
        "regressions",
        _struct("x y") + "[]",
        _struct(f"mean_x mean_y lowest_x highest_x slope slope_sd residual_sd r {_CORRELATION}", "members", "status"),
        "Regress a panel's rates y on its anchor rates x, with the correlation's Fisher limits and one-sided test.",
    ),
    "judge_correlation": Udf(
        "regressions",
        _struct("r members"),
        _struct(_CORRELATION),
        "A correlation's 95% Fisher limits and one-sided test, and Student's t for two-sided 90% and 95% limits.",
    ),
    "fit_age_curves": Udf(
        "age_curves",
        _struct("from_months to_months deaths births") + "[]",
        _struct(
            "a alpha b c beta a_se alpha_se b_se c_se beta_se first_month chi_square chi_square_two_neonatal "
            "chi_square_monthly p_value aic",
            "degrees_of_freedom",
            "model method status",
        )
        + "[]",
        "Fit the exponential and the two-component curve to deaths by age, by least squares and by Poisson likelihood.",
    ),
    "curve_deaths": Udf(
        "age_curves",
        _struct("a alpha b c beta from_months to_months"),
        _struct("first_component second_component"),
        "The deaths per 100,000 births that each term of a curve gives between two ages.",
    ),
}


def _is_registered(connection: duckdb.DuckDBPyConnection, name: str) -> bool:
    return bool(connection.execute("select 1 from duckdb_functions() where function_name = ?", [name]).fetchall())


def create(connection: duckdb.DuckDBPyConnection, name: str) -> None:
    udf = UDFS[name]
    takes, returns = connection.sqltype(udf.takes), connection.sqltype(udf.returns)
    connection.create_function(name, udf.function(name), [takes], returns, type="arrow", null_handling="special")  # type: ignore[call-overload]


def register(connection: duckdb.DuckDBPyConnection, mentioned_in: str | None = None) -> None:
    for name in UDFS:
        if mentioned_in is None or (name in mentioned_in.lower() and not _is_registered(connection, name)):
            create(connection, name)
