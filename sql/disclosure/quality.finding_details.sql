-- Messages quote counts.
select * replace ('The check ' || rule || ' applies. Its figures are withheld.' as message) from quality.finding_details
