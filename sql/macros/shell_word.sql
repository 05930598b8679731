-- Text as one word of a command, in quotation marks where a shell would need them.
-- parameters: any_text
case
    when regexp_matches(any_text, '^[A-Za-z0-9_][A-Za-z0-9_.:+-]*$') then any_text
    else chr(39) || replace(any_text, chr(39), chr(39) || '"' || chr(39) || '"' || chr(39)) || chr(39)
end
