-- What the labels in tables' `cause` column say. Those that split the deaths by something else, such as WONDER's month
-- of birth or TabNet's place of death, are left out.
-- grain: source and cause
-- stored: per source
-- codes: the ICD-10 codes and ranges that the label starts or ends with, without dots
-- is_numeric: true for a label with the codes of an earlier revision
-- is_chapter: true for a chapter that is known by its numeral and title, or in TabNet by its numeral alone
-- outline: its number in an outline, such as 1.2.
with labels as (
    select
        source, cause, bool_or(format = 'tabnet') as is_tabnets,
        trim(replace(replace(replace(
            regexp_replace(upper(cause), '[.*#†+]', '', 'g'), '–', '-'), ' - ', '-'), ', ', ',')) as label
    from staging.named_causes
    join (select load_id, format from core.loads) as loads using (load_id)
    group by source, cause
    having not bool_or(format in ('wonder', 'tabnet')) or not (
        lower(cause) like '%leading causes%'
        or regexp_matches(regexp_replace(lower(cause), '(^|; )[^:;]*(caus|icd|cid)[^:;]*: ', '', 'g'),
            '(^|; )[^:;()]*: ')
    )
),
patterns as (
    select
        *,
        '((?:[A-Z][0-9]{2}[0-9X]{0,2}(?:-[A-Z][0-9]{2}[0-9X]{0,2})?,)*[A-Z][0-9]{2}[0-9X]{0,2}(?:-[A-Z][0-9]{2}[0-9X]{0,2})?)'
            as ranges,
        regexp_matches(label, '(ICD|CID|CIE|CIM)[- ]?[6789]') as names_earlier_revision
    from labels
)
select
    source, patterns.cause,
    case when not names_earlier_revision and not regexp_matches(label, 'EXC[A-Z]* [A-Z][0-9]{2}|[)]; ') then coalesce(
        nullif(regexp_extract(label, '^(?:[^:]*: |(?:ICD|CID)-?10 )?' || ranges || '(?:[ :]|$|-[A-Z][A-Z])', 1), ''),
        nullif(regexp_extract(label, '[(](?:(?:ICD|CID)-?10:? )?' || ranges || '[)]$', 1), ''),
        replace(chapters.icd10, '.', '')
    ) end as codes,
    names_earlier_revision or regexp_matches(label, '^[0-9]{3}|[(][0-9]{3}') as is_numeric,
    chapters.code is not null as is_chapter,
    nullif(regexp_extract(patterns.cause, '^((?:[0-9]{1,2}[.])+) ?[^0-9]', 1), '') as outline
from patterns
left join reference.icd10_chapters as chapters
    on chapters.code = regexp_extract(patterns.cause, '(?:^|: )(?:Cap |Chapter )?([IVX]+)(?:[.: ]|$)', 1)
        and (is_tabnets or contains(lower(patterns.cause), lower(left(chapters.cause, 20))))
