-- What the labels of unexplained subgroups say that they are made of, as in "Race: White; Education: None".
-- grain: source, subgroup and part of its label
-- stored: per source
with terms as (
    select source, subgroup, unnest(string_split(subgroup, '; ')) as term from staging.unexplained_subgroups
),
named as (
    select
        source, subgroup, regexp_extract(term, '^([^:]*): ', 1) as heading,
        regexp_replace(term, '^[^:]*: ', '') as category
    from terms
),
worded as (
    select *, lower(case when heading = '' then category else heading end) as words from named
),
subjects as (
    select
        *, regexp_replace(lower(category), '[,]|[(][^)]*[)]', '', 'g') as label,
        case
            when regexp_matches(words, 'father|paternal|( |^)pai$|bmi|gain|pre-pregnancy|prenatal') then null
            when regexp_matches(words, 'weight|^peso|[0-9+] ?(g|grams?)( |$)') then 'birthweight'
            when regexp_matches(words, 'gesta[tç]|[0-9] weeks') then 'gestation'
            when regexp_matches(words, '(mother|maternal).* age|age.* mother|idade.* mãe') then 'mother_age'
            when regexp_matches(words, 'educat|school|instrução|escolaridade|^(primary|secondary|tertiary|higher)')
                then 'education'
            when regexp_matches(words, 'plurality|singleton|twin|triplet|gravidez') then 'plurality'
            when regexp_matches(words, 'birth order') then 'birth_order'
            when regexp_matches(words, '(^| )race( |$)|raça|ethnic') then 'race'
            when regexp_matches(words, '^(urban|rural|residence)$') then 'residence'
            when regexp_matches(words, 'wealth|poorest|richest') then 'wealth'
        end as subject
    from worded
),
numbered as (
    select
        source, subgroup, category, label,
        -- With no heading, one word alone does not make a dimension.
        case
            when heading <> '' then coalesce(subject, heading)
            when count(subject) over (partition by source, heading, subject) > 1 then subject
            else 'subgroup'
        end as dimension,
        try_cast(regexp_extract(label, '([0-9]+)', 1) as double) as first_number,
        try_cast(regexp_extract(label, '[0-9] ?g? ?(-|–|to|a) ?([0-9]+)', 2) as double) as second_number,
        regexp_matches(label, '(under|less than|below|menos de|menor de|<) ?[0-9]') as is_below,
        regexp_matches(label, '(or|and) (less|under)') as is_up_to,
        regexp_matches(label, '[+]|>=|≥|(or|and) (more|over|above|older)|(e|ou) mais') as is_from,
        regexp_matches(label, '^(unknown|not (stated|known|reported|available)|unspecified|missing)|ignorad|não informad')
            as is_unknown
    from subjects
),
banded as (
    select
        numbered.*,
        unit is not null and not is_unknown and not regexp_matches(label, '[0-9][.][0-9]|kg|lb|[0-9].*under [0-9]')
            and (is_below or is_up_to or is_from or second_number > first_number
                or regexp_matches(label, '^[0-9]+ (weeks|years)$')) as is_band
    from numbered
    left join reference.banded_dimensions using (dimension)
)
select
    source, subgroup, dimension, case when is_unknown then 'unknown' else category end as category,
    case when is_band and (is_below or is_up_to) then 0 when is_band then first_number end as from_value,
    case
        when not coalesce(is_band, false) or is_from then null
        when is_below then first_number
        when second_number % 50 = 0 and dimension = 'birthweight' then second_number
        else coalesce(second_number, first_number) + 1
    end as to_value
from banded
