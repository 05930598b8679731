import pytest
from hypothesis import given
from hypothesis import strategies as st

from firstyear.loaders.files import InputFile
from firstyear.loaders.labels.numbers import Number, Numbers
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError


@pytest.fixture
def read(tmp_path):
    def read(*cells, separator=",", kind="count", decimal=None, **more):
        (tmp_path / "f").write_text(f"a{separator}b\n")
        numbers = Numbers(InputFile(tmp_path / "f", "f"), Options(decimal=decimal), cells, **more)
        return [numbers.read(cell, 2, kind) for cell in cells]

    return read


@pytest.mark.parametrize(
    ("cells", "options", "value"),
    [
        (["1,234"], {}, 1234),
        (["1.234"], {"separator": ";"}, 1234),
        (["1.234", "5,5"], {}, 1234),
        (["1.234", "1.234.567"], {}, 1234),
        (["1.234", "0.567"], {"separator": ";"}, 1.234),
        (["1,234"], {"kind": "rate"}, 1.234),
        (["1,234"], {"decimal": "comma"}, 1.234),
        (["1\u202f234"], {}, 1234),
        (["12,34,567"], {}, 1234567),
        (["1.2E+03"], {}, 1200),
    ],
)
def test_the_table_settles_the_marks(read, cells, options, value):
    assert read(*cells, **options)[0].value == value


@pytest.mark.parametrize(
    ("cells", "options"),
    [
        (["1.234"], {}),
        (["1,234"], {"separator": ";"}),
        (["1.5", "2.5", "3,5"], {}),
        (["12 34"], {}),
        (["1e999"], {}),
        (["inf"], {}),
        (["5%"], {}),
    ],
)
def test_doubt_is_refused(read, cells, options):
    with pytest.raises(InputError, match="f, row 2"):
        read(*cells, **options)


@given(st.lists(st.integers(0, 10**10), min_size=1, max_size=5), st.sampled_from([".,", ",.", ", ", ".'"]))
def test_formatted_numbers_read_back(read, hundredths, marks):
    cells = [f"{n / 100:,.2f}".translate(str.maketrans(".,", marks)) for n in hundredths]
    assert read(*cells) == [Number(n / 100, None, 0.01) for n in hundredths]


def test_binary_noise_is_not_precision(read):
    assert read("82.79999999999999", "0.30000000000000004") == [Number(82.8, None, 0.1), Number(0.3, None, 0.1)]


def test_a_dash_is_zero_only_when_asked(read):
    assert read("–") == [Number(None, "missing")]
    assert read("-", dash_is_zero=True)[0].value == 0
