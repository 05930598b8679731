-- A band in words, such as "1,000-1,499 g". Its end is as band_end gives it.
-- parameters: band_from, band_to, band_unit
case
    when band_from = 0 and band_to < 100000 then 'under ' || whole_text(band_to) || ' ' || band_unit
    when band_to >= 100000 then whole_text(band_from) || ' ' || band_unit || ' or more'
    when band_to = band_from + 1 then whole_text(band_from) || ' ' || band_unit
    else whole_text(band_from) || '-' || whole_text(band_to - 1) || ' ' || band_unit
end
