select source, place, period, indicator, method, rate, rate_low, rate_high, deaths, denominator, flag, verdict, reason
from staging.leading_rates($source, $place, $period)
where list_contains($places, place)
