-- The chance of surviving a segment once a cluster's deaths and exposure are dropped. Null if nobody is left exposed.
-- parameters: all_deaths, all_exposed, dropped_deaths, dropped_exposed
case
    when all_exposed - dropped_exposed > 1e-9 * all_exposed
        then greatest(0, 1 - (all_deaths - dropped_deaths) / (all_exposed - dropped_exposed))
end
