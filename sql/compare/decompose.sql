-- Kitagawa's split of the gap between two infant mortality rates into the mix of births and the rates within groups, as
-- in `from compare.decompose('birthweight', 'us', 'United States', '2016', 'ons', 'England and Wales', '2013')`.
-- There is a row for each common band, the unknown too. Over them, due_to_mix and due_to_rates sum to the first rate
-- less the other, per 1,000. It describes the gap, and does not explain it.
-- parameters: by_dimension, of_source, of_place, of_period, other_source, other_place, other_period
with pairs as (
    select
        category, from_value, to_value, share, other_share,
        per_thousand(deaths, births) as rate,
        per_thousand(other_deaths, other_births) as other_rate,
        per_thousand(deaths, all_births) - per_thousand(other_deaths, other_all_births) as gap,
        join_flags(flag, 'the other: ' || replace(other_flag, '; ', '; the other: ')) as flag
    from staging.paired_groups(by_dimension, other_source, other_place, other_period, of_source, of_place, of_period)
    where sex = 'total' and indicator = 'imr' and all_births > 0 and other_all_births > 0
    qualify method = max(method) over ()
),
-- Where one side has no births in a group, the other's rate stands for both.
split as (
    select *, (share - other_share) * coalesce((rate + other_rate) / 2, rate, other_rate, 0) as due_to_mix from pairs
)
select
    category, from_value, to_value, share, other_share, rate, other_rate, due_to_mix, gap - due_to_mix as due_to_rates,
    join_flags(case when rate is null or other_rate is null then 'one side has no births in this group' end, flag)
        as flag
from split
order by category = 'unknown', from_value, category
