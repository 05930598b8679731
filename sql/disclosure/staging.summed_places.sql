-- With some counts withheld, the sums that link these places could not be found again.
select * from staging.summed_places
