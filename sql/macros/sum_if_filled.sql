-- An aggregate: the sum over the chosen bands, if their days fill the stretch of age.
-- parameters: chosen, amount, band_days, stretch_days
case
    when abs(sum(band_days) filter (where chosen) - stretch_days) < 0.001 then sum(amount) filter (where chosen)
end
