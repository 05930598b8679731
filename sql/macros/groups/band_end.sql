-- Where a band ends, with a large number for an open end. Null where it is no band.
-- parameters: band_from, band_to
case when band_from is not null then coalesce(band_to, 100000) end
