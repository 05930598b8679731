-- How far a published infant rate lies above the conventional one, in the years when it is an age-zero death rate.
-- grain: source, place, sex and subgroup
-- mean_percent: the mean of the years' gaps, in per cent
-- least_percent: the least of them
-- most_percent: the greatest
select
    source, place, sex, subgroup, avg(overstatement_percent) as mean_percent,
    min(overstatement_percent) as least_percent, max(overstatement_percent) as most_percent
from compare.diagnosis
where counts_source = source and indicator = 'imr' and best_method = 'age_zero' and overstatement_percent is not null
group by source, place, sex, subgroup
