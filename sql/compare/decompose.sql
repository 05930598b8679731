-- Kitagawa's split of the gap between two infant mortality rates into the mix of births and the rates within groups, as
-- in `from compare.decompose('birthweight', 'us', 'United States', '2016', 'ons', 'England and Wales', '2013')`.
-- There is a row for each common band, the unknown too. Over them, due_to_mix and due_to_rates sum to the first rate
-- less the other, per 1,000. It describes the gap, and does not explain it.
-- parameters: dimension, source, place, period, other_source, other_place, other_period
with pairs as (
    select
        paired.category, paired.from_value, paired.to_value, paired.share, paired.other_share,
        per_thousand(paired.deaths, paired.births) as rate,
        per_thousand(paired.other_deaths, paired.other_births) as other_rate,
        per_thousand(paired.deaths, paired.all_births) - per_thousand(paired.other_deaths, paired.other_all_births) as gap,
        join_flags(paired.flag, 'the other: ' || replace(paired.other_flag, '; ', '; the other: ')) as flag
    from staging.paired_groups(dimension, other_source, other_place, other_period, source, place, period) as paired
    where paired.sex = 'total' and paired.indicator = 'imr' and paired.all_births > 0 and paired.other_all_births > 0
    qualify paired.method = max(paired.method) over ()
),
-- Where one side has no births in a group, the other's rate stands for both.
split as (
    select *, (share - other_share) * coalesce((rate + other_rate) / 2, rate, other_rate, 0) as due_to_mix from pairs
)
select
    category, from_value, to_value, share, other_share, rate, other_rate, due_to_mix, gap - due_to_mix as due_to_rates,
    join_flags(case when rate is null or other_rate is null then 'one side has no births in this group' end, flag) as flag
from split
order by category = 'unknown', from_value, category
