-- The DHS Program's five rates for each window and group: with no cluster for the whole sample, and once more for each
-- cluster left out. A rate is 1 less the product of its segments' survival. Leaving out is a subtraction.
-- parameters: purpose, wanted, opens_at, closes_at
with clusters as (
    select * from staging.cluster_segments(purpose, wanted, opens_at, closes_at)
),
totals as (
    select
        source, survey, opens, closes, dimension, category,
        sum(d0) as all_d0, sum(e0) as all_e0, sum(d1) as all_d1, sum(e1) as all_e1,
        sum(d3) as all_d3, sum(e3) as all_e3, sum(d6) as all_d6, sum(e6) as all_e6,
        sum(d12) as all_d12, sum(e12) as all_e12, sum(d24) as all_d24, sum(e24) as all_e24,
        sum(d36) as all_d36, sum(e36) as all_e36, sum(d48) as all_d48, sum(e48) as all_e48,
        sum(n0) as first_month_exposed,
        least(sum(n0), sum(n1), sum(n3), sum(n6)) as infant_exposed,
        least(sum(n12), sum(n24), sum(n36), sum(n48)) as child_exposed
    from clusters
    group by source, survey, opens, closes, dimension, category
),
-- The whole sample is the replicate that drops nothing.
replicates as (
    select
        source, survey, opens, closes, dimension, category, cluster,
        d0, e0, d1, e1, d3, e3, d6, e6, d12, e12, d24, e24, d36, e36, d48, e48
    from clusters
    union all
    select source, survey, opens, closes, dimension, category, null, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0
    from totals
),
survival as (
    select
        source, survey, opens, closes, dimension, category, cluster,
        all_e0 as births, first_month_exposed, infant_exposed, child_exposed,
        surviving(all_d0, all_e0, d0, e0) as first_month,
        surviving(all_d1, all_e1, d1, e1) * surviving(all_d3, all_e3, d3, e3)
            * surviving(all_d6, all_e6, d6, e6) as rest_of_year,
        surviving(all_d12, all_e12, d12, e12) * surviving(all_d24, all_e24, d24, e24)
        * surviving(all_d36, all_e36, d36, e36) * surviving(all_d48, all_e48, d48, e48) as to_five
    from replicates
    join totals using (source, survey, opens, closes, dimension, category)
)
select
    source, survey, opens, closes, dimension, category, cluster, indicator, births,
    1000 * case indicator
        when 'nmr' then 1 - first_month
        when 'pnmr' then first_month - first_month * rest_of_year
        when 'imr' then 1 - first_month * rest_of_year
        when 'cmr' then 1 - to_five
        when 'u5mr' then 1 - first_month * rest_of_year * to_five
    end as rate,
    case indicator
        when 'nmr' then first_month_exposed
        when 'cmr' then child_exposed
        when 'u5mr' then least(infant_exposed, child_exposed)
        else infant_exposed
    end as exposed
from survival
cross join (values ('nmr'), ('pnmr'), ('imr'), ('cmr'), ('u5mr')) as five (indicator)
