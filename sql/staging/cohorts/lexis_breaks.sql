-- The cohorts between whose two years the split of deaths by year of birth jumps: the odds of having been born the year
-- before move by over a fifth, beyond chance and beyond what the births explain. A split that is too high in one
-- year and right in the next leaves the cohort short of deaths, or the reverse.
-- grain: source, place, subgroup and year of birth
-- stored: per source
-- share_before: the share of the cohort's first year's deaths that were of children born the year before
-- share_after: the same in its second year
-- shift_percent: how far the cohort's deaths lie above what its first year's split would give, in percent
with years as (
    select
        source, place, sex, subgroup, cast(period as integer) as in_year,
        sum_or_zero(birth_year < cast(period as integer), infant_deaths) as older,
        sum_or_zero(birth_year = cast(period as integer), infant_deaths) as younger
    from staging.triangles
    where basis <> 'allocated'
    group by source, place, sex, subgroup, period
    having count(infant_deaths) = 2
),
born as (
    select source, place, sex, subgroup, year(period_start) as in_year, births from staging.births
    where is_year(period) and births > 0
),
growth as (
    select source, place, sex, subgroup, this.in_year, this.births / previous.births as growth
    from born as this
    join born as previous using (source, place, sex, subgroup)
    where previous.in_year = this.in_year - 1
),
odds as (
    select
        *, (older + 0.5) / (younger + 0.5) as odds, 1 / (older + 0.5) + 1 / (younger + 0.5) as odds_variance
    from years
    left join growth using (source, place, sex, subgroup, in_year)
),
paired as (
    select
        source, place, sex, subgroup, this.in_year,
        this.older / nullif(this.older + this.younger, 0) as share_before,
        later.older / nullif(later.older + later.younger, 0) as share_after,
        (this.younger + later.older)
            / nullif(this.younger + (later.older + later.younger) * this.odds / (1 + this.odds), 0) as shift,
        abs(ln(later.odds / this.odds * coalesce(later.growth / this.growth, 1))) as jump,
        sqrt(this.odds_variance + later.odds_variance) as jump_se,
        count(*) over (partition by source, place, subgroup) as tries
    from odds as this
    join odds as later using (source, place, sex, subgroup)
    where later.in_year = this.in_year + 1
)
select
    source, place, subgroup, cast(in_year as varchar) as period, share_before, share_after,
    100 * (shift - 1) as shift_percent
from (select * from paired where jump > ln(1.2) and jump - ln(1.1) > beyond_chance(2 * tries) * jump_se) as broken
qualify row_number() over (partition by source, place, subgroup, in_year order by sex desc) = 1
