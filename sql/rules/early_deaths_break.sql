-- Early deaths that fall or rise abruptly, by more than chance or progress gives, while later deaths do not.
-- stored: per source
select
    source, place, 'total' as sex, 'all' as subgroup, cast(in_year as varchar) as period, 'warning' as severity,
    'The rate in the first ' || early_age || case when is_fall then ' fell' else ' rose' end || ' abruptly from '
    || tenths_text(rate_before) || ' to ' || tenths_text(rate_after) || ', while the later rate went from '
    || tenths_text(later_before) || ' to ' || tenths_text(later_after) || '. Unless '
    || case when is_fall then 'the definition of a live birth changed, ' else 'a crisis explains it, ' end
    || missing_text(missing_rate, missing_rate_low, missing_rate_high, births) || ' are missing in ' || short_period
    || case when is_fall then ', and more if the loss went on.' else ', and more in the years before.' end as message
from staging.early_breaks
