with lists as (
    select
        source, list,
        row_number() over (
            partition by source
            order by round(sum(deaths)) desc,
                case list when 'nchs130' then 1 when 'icd_chapter' then 2 when 'as_published' then 3 else 4 end, list
        ) as turn
    from bi.fact_causes
    where deaths is not null
    group by source, list
),
causes as (
    select
        cause_key, heading, cause, position,
        case
            when count(leading_cause) over (partition by list) = 0 then heading
            else coalesce(leading_cause, 'Other causes, or not given in detail')
        end as main_cause
    from bi.dim_cause
)
select
    source, place, sex,
    case when period_type = 'run of years' then period else cast(year as varchar) end as period,
    case when period_type <> 'run of years' and year >= 1678 then make_date(year, 1, 1) end as year,
    list,
    case list
        when 'nchs130' then 'NCHS, 130 causes' when 'icd_chapter' then 'ICD-10 chapters'
        when 'brazil_avoidable' then 'Avoidable causes, Brazil' when 'as_published' then 'As published' else list
    end as list_name,
    turn = 1 as is_main_list, heading, main_cause, cause,
    dense_rank() over (partition by source order by turn, position) as position, deaths
from bi.fact_causes
join bi.dim_period using (period_key)
join lists using (source, list)
join causes using (cause_key)
where deaths is not null
