-- For each anchor that a series has, its cumulative rate at every edge up to the anchor's start.
-- Only the user's panels and Dellaportas's, of 1956-65, have a use for it.
-- Edges near six months are taken as one, and so are those from 28 to 31 days.
-- grain: source, place, sex, subgroup, period, anchor and edge
-- stored: per source
-- edge: an age in days
-- anchor_rate: deaths per 1,000 live births from the anchor's start to the first birthday
-- imr: the infant rate over all the bands
-- anchor: the rate that the others are predicted from: 6-12 (months) or postneonatal
with edges as (
    select
        source, place, sex, subgroup, period, period_start, period_end, births, cumulative_rate, age_to_days,
        case
            when age_to_days between 180 and 184 then 182.625
            when age_to_days between 28 and 31 then 28
            else age_to_days
        end as edge
    from rates.bands
    join staging.banded_sources using (source)
    where cumulative_rate is not null
        and ((year(period_end) >= 1956 and year(period_start) <= 1965) or (select count(*) from core.panels) > 0)
    qualify row_number() over (partition by source, place, sex, subgroup, period, edge order by age_to_days) = 1
),
anchored as (
    select
        *,
        max(case when edge = 365 then cumulative_rate end) over same_series as imr,
        max(case when edge = anchor_days then cumulative_rate end) over same_series as before_anchor
    from edges
    cross join (values ('6-12', 182.625), ('postneonatal', 28)) as anchors (anchor, anchor_days)
    window same_series as (partition by source, place, sex, subgroup, period, anchor)
)
select
    source, place, sex, subgroup, period, period_start, period_end, births, anchor,
    imr - before_anchor as anchor_rate, imr, edge, cumulative_rate
from anchored
where edge <= anchor_days and imr - before_anchor is not null
