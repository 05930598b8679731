"""One module or folder for each publisher, with only what is peculiar to it.

A module is found by being here, unless its name starts with an underscore. Like the general formats
(such as `tables.plain_table`, `records.plain_records` and `surveys.birth_history`), it defines:

- `NAME`: what `--format` calls it, and what the manifest records;
- `recognises(file) -> bool`: a quick look at the content, which does not raise on a file of another format;
- `read(file, options) -> Reading | list[Reading]`: a list where one file feeds several sources, and an empty
  one for a companion file, such as a list of codes that its siblings use;
- optionally `claims(file, options) -> bool`, for a format that takes named columns. It is asked before the plain table.
  With a mapping file, `--column` or `--header-rows`, only `claims` is asked, and `recognises` is not;
- optionally `ORDER` (default 0): lower is asked first. The plain table comes last.

A publisher of tables gives a cube to `tables.interpret`: by dimension where its labels are codes (`tables.dataset`), or
by `_observations` where each row settles its own meaning. What its codes stand for is in `mappings/`.

Every module is imported on every load, so each imports its heavy libraries inside its functions.
"""
