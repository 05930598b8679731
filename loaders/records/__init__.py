"""Files with one row a person, reduced to counts.

A format module says which column is which in a `layout.Layout`, and calls `reduction.read_records`. The steps are:

    record_table  find the header, and the columns by name
    traits        the columns that the records are also counted by, such as birthweight
    tally         one scan: count the records by their raw values, in DuckDB or on Spark, with `tally_sql`
    survivors     in a very long text, count those who did not die by codes instead
    decode        read the distinct values as dates, ages, sexes and places
    eligibility   decide which records are births and infant deaths, and at what age
    parts         check that the files of one command can be added up
    coverage      decide where and when the files are complete
    counts        build the core tables
    breakdowns    build the tables by group and cause, with `trait_values`
    stillbirths   count those apart
"""
