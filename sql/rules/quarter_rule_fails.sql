-- An age pattern to which Bourgeois-Pichat's quarter rule does not apply.
-- stored: per source
select
    source, place, sex, subgroup, period, 'note' as severity,
    'The quarter rule ' || status
    || '. Over four fifths of infant deaths come after the first month, so use the curve''s split instead.' as message
from models.biometric
join staging.band_shares using (source, place, sex, subgroup, period)
where method = 'quarter_rule' and status like 'does not apply%' and sample_deaths >= 100
