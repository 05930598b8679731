import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from firstyear import InputError
from firstyear.loaders import registry
from firstyear.loaders.places import boundaries
from tests.helpers import write


def place(name, iso_code=None, region=None, name_in_file=None):
    return {"place": name, "name_in_file": name_in_file, "iso_code": iso_code, "region": region}


def squares(*properties):
    features = [
        {
            "type": "Feature",
            "properties": own,
            "geometry": {"type": "Polygon", "coordinates": [[[x, 0], [x + 1, 0], [x + 1, 1], [x, 1], [x, 0]]]},
        }
        for x, own in enumerate(properties)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def layer(folder, *properties):
    (reading,) = registry.read([write(folder / "areas.geojson", squares(*properties))])
    shapes = reading.tables["shapes"]
    return boundaries.layer_of(zip(shapes["labels"].to_pylist(), shapes["geometry"].to_pylist(), strict=True))


def from_west(drawn):
    return sorted(drawn.outlines, key=lambda name: drawn.outlines[name][0][:, 0].mean())


def test_codes_beat_names_and_places_without_a_shape_are_listed(tmp_path):
    own = layer(
        tmp_path,
        {"CD_MUN": 2510808, "NM": "Namesake"},
        {"CD_MUN": 2507507, "NM": "Namesake"},
        {"CD_MUN": 2504009, "NM": "Campina Grande"},
        {"CD_MUN": 2500106, "NM": "Água Branca"},
    )
    names = ["João Pessoa (2507507)", "251080 Patos", "CAMPINA GRANDE", "AGUA BRANCA", "Namesake", "Nowhere"]
    drawn = boundaries.map_of(list(map(place, names)), [own])
    assert from_west(drawn) == ["251080 Patos", "João Pessoa (2507507)", "CAMPINA GRANDE", "AGUA BRANCA"]
    assert drawn.unmatched == ["Namesake", "Nowhere"]


@given(order=st.permutations("ABCDE"))
def test_the_order_of_the_shapes_does_not_matter(tmp_path_factory, order):
    own = layer(tmp_path_factory.mktemp("shapes"), *({"name": name} for name in order))
    assert from_west(boundaries.map_of(list(map(place, "ABCDE")), [own])) == list(order)


@pytest.mark.parametrize(
    "west_to_east",
    [
        [place("Peru", "PER"), place("Ghana", "GHA"), place("India", "IND"), place("Japan", "JPN")],
        [place("Acre", "BR-AC"), place("Goiás", "BR-GO"), place("Paraíba", "BR-PB")],
        [place("Oregon", "US-OR"), place("Kansas", "US-KS"), place("Maine", "US-ME")],
        [place("Los Angeles County, CA (06037)"), place("Cook County, IL (17031)"), place("Kings County, NY")],
        [place(name, region="North Carolina") for name in ("Ashe", "Anson", "Dare")],
    ],
)
def test_the_shapes_that_come_with_the_package(west_to_east):
    assert from_west(boundaries.map_of(west_to_east[::-1], [])) == [each["place"] for each in west_to_east]


@pytest.mark.parametrize("codes", [("CAN", "USA", "MEX"), ("US-MN", "US-KS", "US-TX")])
def test_north_is_up(codes):
    outlines = boundaries.map_of([place(code, code) for code in codes], []).outlines
    heights = [np.vstack(outlines[code])[:, 1].min() for code in codes]
    assert heights == sorted(heights, reverse=True)


def test_another_countrys_codes_are_not_taken_for_counties():
    assert boundaries.map_of([place(f"Kreis ({code})") for code in ("01001", "01003", "01005")], []) is None


def test_counts_among_the_properties_are_not_stored(tmp_path):
    own = layer(tmp_path, {"id": 7, "name": "Arden", "deaths": 3, "rate": "2.5"})
    assert own.shapes[0].labels == {"id": "7", "name": "Arden"}


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (squares({"name": "A"})[:-9], "row 1: it is not whole JSON"),
        (squares({}), "its areas have no codes or names"),
        (squares({"name": "A"}, {"name": "B"}).replace("[2, 0]", '["x", 0]'), "shape 2 has no valid coordinates"),
        (squares({"name": "A"}).replace("Polygon", "MultiLineString"), "it has no areas"),
    ],
)
def test_a_bad_file_says_what_is_wrong(tmp_path, content, problem):
    with pytest.raises(InputError, match=problem):
        list(registry.read([write(tmp_path / "areas.geojson", content)]))
