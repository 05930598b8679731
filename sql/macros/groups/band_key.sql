-- What a group is known by within its dimension, however it is spelt: its band, or else its category in lower case.
-- parameters: of_category, band_from, band_to
coalesce(printf('%.1f-%.1f', band_from, band_end(band_from, band_to)), lower(of_category))
