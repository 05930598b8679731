select
    period, sex, method, endogenous_rate, exogenous_rate, endogenous_percent, status,
    status like 'does not apply%' as is_negative
from models.biometric
where source = $source and place = $place and subgroup = $subgroup and period = $period
order by sex desc, method desc
