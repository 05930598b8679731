select
    imr, unnest([enmr / nmr, nmr / imr]) as ratio,
    unnest(['Reference: early ÷ neonatal', 'Reference: neonatal ÷ infant']) as series
from unnest([least(20, $imr), 40, 60, greatest(100, $imr)]) as levels (imr), models.split_imr(imr)
union all
values ($imr, $early_ratio, 'Survey: early ÷ neonatal'), ($imr, $neonatal_ratio, 'Survey: neonatal ÷ infant')
order by series, imr
