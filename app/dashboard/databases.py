"""How Superset reaches the `bi` tables: in the warehouse's file, or in PostgreSQL."""

from __future__ import annotations

import re
import uuid
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

from firstyear.warehouse.errors import FirstyearError

PASSWORD_MASK = "XXXXXXXXXX"  # Superset asks for the password when it imports a URI with this one.

# Only one @ may stand in it, so that no part of a malformed password is taken for a host or a database.
_URL = re.compile(
    r"postgres(?:ql)?(?:\+\w+)?://(?:(?P<user>[^:@/?]*)(?::(?P<password>[^@/?]*))?@)?"
    r"(?P<server>(?:[\w.%-]*|\[[\da-fA-F:.]+\])(?::\d+)?)/(?P<database>[^@/?]+)(?:\?(?P<options>[^@]*))?"
)
_OPTIONS = ("host", "port", "user", "sslmode", "sslrootcert", "sslcert", "sslkey", "connect_timeout")  # No secrets.


@dataclass(frozen=True)
class Database:
    name: str  # Unique to it.
    short_name: str
    uri: str
    schema: str  # As Superset lists it.
    prefix: str = ""
    needs_password: bool = False

    def uuid_of(self, *names: str) -> str:
        """The same each time, and another for each database, so that an import adds no copies and replaces no other."""
        return str(uuid.uuid5(uuid.NAMESPACE_URL, "\n".join(("firstyear", self.name, *names))))


def in_file(path: Path) -> Database:
    if not str(path).isprintable() or "?" in str(path):
        raise FirstyearError(
            f"Superset cannot open {str(path)!r}, since the path has a ? or a character that does not print. "
            "Move the warehouse, or publish it to PostgreSQL."
        )
    uri = f"duckdb:///{path.as_posix()}?access_mode=read_only"
    return Database(str(path.parent), path.parent.name, uri, f"{path.stem}.bi")


def in_postgres(url: str, prefix: str) -> Database:
    """Neither the result nor any message holds the password."""
    if not re.fullmatch(r"([a-z][a-z0-9_]{0,29})?", prefix):
        raise FirstyearError("Give the prefix that `publish` had: up to 30 lower-case letters, digits and underscores.")
    if not (parts := _URL.fullmatch(url)):
        raise FirstyearError(
            "The URL cannot be read. Write it as postgresql://USER@HOST:PORT/DATABASE. "
            "Inside a URL, a password's @ / ? and % must be percent-encoded."
        )
    options = dict(option.partition("=")[::2] for option in (parts["options"] or "").split("&") if option)
    needs_password = bool(options.pop("password", None) or parts["password"])
    if not set(options) <= set(_OPTIONS):
        raise FirstyearError(
            f"The URL's options may be {', '.join(_OPTIONS)} and password. Add any other in Superset, after the import."
        )
    user = options.pop("user", None) or parts["user"] or ""
    login = f"{user}:{PASSWORD_MASK}@" if needs_password else f"{user}@" if user else ""
    query = "&".join(f"{name}={value}" for name, value in options.items())
    database = unquote(parts["database"])  # SQLAlchemy 1.4 takes a database's name as it stands.
    place = f"{parts['server']}/{database}"
    uri = f"postgresql://{login}{place}{'?' if query else ''}{query}"
    name = " ".join(filter(None, (place, options.get("host"), options.get("port"), prefix)))
    return Database(name, f"{database} {prefix}".strip(), uri, f"{prefix}bi", prefix, needs_password)
