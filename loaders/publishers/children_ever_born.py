"""A census's table of women, children ever born and children dead or surviving, by the mother's age."""

from __future__ import annotations

from firstyear.loaders.files import InputFile
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Reading
from firstyear.loaders.surveys import parity_headers
from firstyear.warehouse.errors import InputError

NAME = "children-ever-born"
ORDER = 10  # After the surveys, whose files have such columns too.


def recognises(file: InputFile) -> bool:
    return claims(file, Options())


def claims(file: InputFile, options: Options) -> bool:
    return parity_headers.find(file, options) is not None


def read(file: InputFile, options: Options) -> Reading:
    from firstyear.loaders.surveys import parity_tables

    if (header := parity_headers.find(file, options)) is None:
        raise InputError(
            file.name,
            "it has no columns of the mother's age, children ever born and children dead",
            "Name them: --column mother_age=HEADER --column women=HEADER --column children_born=HEADER "
            "--column children_dead=HEADER (or children_living).",
        )
    return parity_tables.read(file, header, options)
