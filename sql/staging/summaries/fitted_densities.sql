-- Each fitted curve and its terms as deaths per month of age per 100,000 births, band by band.
-- grain: source, place, sex, subgroup, period, model, method and age band
-- middle: the middle of the band, in months
-- fitted: the whole curve
-- first_term: its first term
-- second_term: its second term; null for the exponential
select
    source, place, sex, subgroup, period, model, method, (from_months + to_months) / 2 as middle,
    100 * expected_rate / (to_months - from_months) as fitted,
    100 * first_component_rate / (to_months - from_months) as first_term,
    100 * second_component_rate / (to_months - from_months) as second_term
from models.age_curve_bands
join models.age_pattern using (source, place, sex, subgroup, period, age_from_days)
