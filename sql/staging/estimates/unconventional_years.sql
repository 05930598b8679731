-- The years whose counts give no conventional rate to stand for them, though the year before's births may give another.
-- grain: source, place, sex, subgroup and year
-- stored: per year
select source, place, sex, subgroup, period from rates.counts
where is_year(period) and (births = 0 or flag like 'suppressed%')
