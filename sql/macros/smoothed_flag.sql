-- What to know about the limits of a trend in modelled estimates.
-- parameters: is_modelled
case when is_modelled then 'modelled estimates are smooth: the limits leave out their own uncertainty' end
