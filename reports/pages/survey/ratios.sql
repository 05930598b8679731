select ratio.period, imr, early_ratio, early_ratio_expected, neonatal_ratio, neonatal_ratio_expected, ratio.flag
from quality.ratios as ratio
join survey.rates using (source, place, period_start)
where source = $source and survey = $survey and method = 'survey' and years_before = '0-4' and dimension = 'total'
    and indicator = 'imr'
