-- The sources that split the first year by age. Where there is none, no model of the age pattern is even planned.
-- grain: source
-- stored: per source
-- allows_curves: false where no series can have bands enough for a curve: six, or three from day 14 on
-- has_day_7: whether any band ends with day 7
-- splits_later_months: whether any band after the first month ends within about six months
select
    source,
    count(distinct age_from_days) >= 6 or count(distinct case when age_from_days >= 13 then age_from_days end) >= 3
        as allows_curves,
    bool_or(age_to_days = 8) as has_day_7, bool_or(age_from_days >= 28 and age_to_days < 200) as splits_later_months
from rates.bands
group by source
having max(age_from_days) > 0 or min(age_to_days) < 365
