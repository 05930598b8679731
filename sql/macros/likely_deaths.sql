-- The deaths that a rate rests on: as counted, else at the likely births, up to a limit. Null if neither is known.
-- parameters: counted_deaths, any_rate, any_births, most
coalesce(counted_deaths, case when any_births is not null then least(most, any_rate * any_births / 1000) end)
