-- The births that a source's rates rest on: its own, and those that it borrows.
-- grain: source, place, sex, subgroup and period
-- births_from: the source that the births are borrowed from; null where they are its own
select *, cast(null as varchar) as births_from from staging.own_births
union all
select * from staging.borrowed_births
