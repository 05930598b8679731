import pytest

from firstyear.loaders import registry
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError


class Loaded:
    def __init__(self, readings):
        self.readings, self.reading = readings, readings[0]
        self.said = "\n".join(self.reading.understood)

    def rows(self, table, *columns):
        """The chosen columns of every row, as a set."""
        rows = [tuple(row.values()) for row in self.reading.tables[table].select(columns).to_pylist()]
        assert len(set(rows)) == len(rows), f"{columns} do not tell the rows apart: {rows}"
        return {row if len(columns) > 1 else row[0] for row in rows}


@pytest.fixture
def load(tmp_path):
    """Load text, bytes or a path. `mapping` is the mapping file's text."""

    def load(content, name="table.csv", mapping=None, **options):
        path = tmp_path / name
        if isinstance(content, str):
            path.write_text("".join(line.strip(" ") + "\n" for line in content.strip("\n ").split("\n")), "utf-8")
        elif isinstance(content, bytes):
            path.write_bytes(content)
        else:
            path = content
        if mapping is not None:
            (tmp_path / "mapping.toml").write_text(mapping, "utf-8")
            options["mapping"] = str(tmp_path / "mapping.toml")
        return Loaded(list(registry.read([path], Options(**options))))

    return load


@pytest.fixture
def refusal(load):
    def refusal(*arguments, **options):
        with pytest.raises(InputError) as caught:
            load(*arguments, **options)
        assert caught.value.__cause__ is None, "a stray exception, and no deliberate refusal"
        return str(caught.value)

    return refusal
