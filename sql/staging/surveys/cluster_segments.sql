-- For each window, each cluster's weighted deaths (d), weighted exposure (e) and children exposed (n) in the eight age
-- segments, which are named by their first month. Every cluster that has a birth in the group has a row.
-- parameters: purpose, wanted, opens_at, closes_at
with parts as (
    select
        source, survey, opens, closes, dimension, category, cluster, weight,
        segment_death(0, 1, since_start, until_end, died_at, open_ended) as d0,
        segment_exposure(0, 1, since_start, until_end, died_at) as e0,
        segment_death(1, 3, since_start, until_end, died_at, open_ended) as d1,
        segment_exposure(1, 3, since_start, until_end, died_at) as e1,
        segment_death(3, 6, since_start, until_end, died_at, open_ended) as d3,
        segment_exposure(3, 6, since_start, until_end, died_at) as e3,
        segment_death(6, 12, since_start, until_end, died_at, open_ended) as d6,
        segment_exposure(6, 12, since_start, until_end, died_at) as e6,
        segment_death(12, 24, since_start, until_end, died_at, open_ended) as d12,
        segment_exposure(12, 24, since_start, until_end, died_at) as e12,
        segment_death(24, 36, since_start, until_end, died_at, open_ended) as d24,
        segment_exposure(24, 36, since_start, until_end, died_at) as e24,
        segment_death(36, 48, since_start, until_end, died_at, open_ended) as d36,
        segment_exposure(36, 48, since_start, until_end, died_at) as e36,
        segment_death(48, 60, since_start, until_end, died_at, open_ended) as d48,
        segment_exposure(48, 60, since_start, until_end, died_at) as e48
    from staging.windowed_births(purpose, wanted, opens_at, closes_at)
)
select
    source, survey, opens, closes, dimension, category, cluster,
    sum(weight * d0) as d0, sum(weight * e0) as e0, sum(e0) as n0,
    sum(weight * d1) as d1, sum(weight * e1) as e1, sum(e1) as n1,
    sum(weight * d3) as d3, sum(weight * e3) as e3, sum(e3) as n3,
    sum(weight * d6) as d6, sum(weight * e6) as e6, sum(e6) as n6,
    sum(weight * d12) as d12, sum(weight * e12) as e12, sum(e12) as n12,
    sum(weight * d24) as d24, sum(weight * e24) as e24, sum(e24) as n24,
    sum(weight * d36) as d36, sum(weight * e36) as e36, sum(e36) as n36,
    sum(weight * d48) as d48, sum(weight * e48) as e48, sum(e48) as n48
from parts
group by source, survey, opens, closes, dimension, category, cluster
