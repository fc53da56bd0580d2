"""What an analyst meets in a notebook."""

import inspect
import re

import jedi
import matplotlib
import numpy as np
import pandas as pd
import pytest
from conftest import zones

import ugsolar_gis as ug

FUNCTIONS = [name for name in ug.__all__ if name.islower()]
ROWS = pd.DataFrame(
    {"month": [1, 4, 7, 10], "rsh": [0.2, 0.4, 0.6, 0.8], "kt": [0.3, 0.5, 0.5, 0.7]}
)
HOSTILE = {"boundaries": zones(**{"<script>": (32, 2, 32.4, 2.4)}), "resolution": 0.05}
JOBS = {
    "map": lambda: ug.solar_map(**HOSTILE),
    "sites": lambda: ug.sites(**HOSTILE),
    "no sites": lambda: ug.sites(threshold=2000, **HOSTILE),
    "brief": lambda: ug.brief("Gulu"),
    "fit": lambda: ug.fit(ROWS),
    "validate": lambda: ug.validate(ROWS, lat=1, lon=32),
    "reproduce": ug.reproduce,
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_argument_is_documented_with_a_result_and_an_example(name):
    function = getattr(ug, name)
    text = inspect.getdoc(function)
    assert re.findall(r"(?m)^(\w+) : ", text) == list(inspect.signature(function).parameters)
    assert "Returns\n-------\n" in text and "Examples\n--------\n>>> " in text


def test_a_docstring_gives_the_unit_and_the_default():
    entry = re.search(r"(?m)^capex : (.*)\n(.*)", ug.sites.__doc__)
    assert entry[1] == "float, default 900.0" and "USD/kW" in entry[2]


def test_completion_offers_all_the_keywords_of_sites():
    offered = {each.name for each in jedi.Interpreter("ug.sites(", [{"ug": ug}]).complete()}
    assert {"capex=", "top_percent=", "region=", "tilt="} <= offered
    with pytest.raises(TypeError, match=r"sites\(\) .* 'capx'"):
        ug.sites(capx=1)


@pytest.mark.parametrize("job", JOBS)
def test_results_show_themselves(job):
    matplotlib.use("agg")
    from matplotlib import pyplot

    result = JOBS[job]()
    assert len(repr(result)) < 100 and "\n" not in repr(result)
    assert "<table" in result._repr_html_() and "<script>" not in result._repr_html_()
    with pytest.raises(AttributeError):
        result.warnings = []
    figure, (left, right) = pyplot.subplots(1, 2)
    before = len(left.get_children())
    assert result.plot(right) is right and len(left.get_children()) == before
    assert len(right.get_children()) > before
    figure.canvas.draw()
    assert result.plot().figure.number != figure.number
    pyplot.close("all")


@pytest.mark.parametrize("kind", [list, tuple, np.array, pd.Series])
def test_point_takes_many_places(kind):
    lat, lon = [2.78, -0.6, 1.7], [32.28, 30.65, 33.6]
    singly = pd.concat(map(ug.point, lat, lon), ignore_index=True)
    pd.testing.assert_frame_equal(ug.point(kind(lat), kind(lon)), singly)
    assert ug.point(kind(lat), 32)["lon"].tolist() == [32] * 3


def test_a_series_keeps_its_index_and_its_gaps():
    table = pd.DataFrame({"y": [2.78, None, -0.6], "x": [32.28, 31, 30.65]}, index=[7, 0, 3])
    with pytest.warns(ug.UgsolarWarning, match="position 1"):
        table["ghi"] = ug.point(table["y"], table["x"])["ghi"]
    assert table["ghi"].tolist() == pytest.approx(
        [ug.point(2.78, 32.28)["ghi"][0], np.nan, ug.point(-0.6, 30.65)["ghi"][0]], nan_ok=True
    )


@pytest.mark.parametrize(
    ("lat", "lon", "words"),
    [
        ([1, 2], [32, 33, 34], "one for each"),
        ([1, 200], 32, "`lat` must be"),
        ([[1]], 32, "flat list"),
        (["north"], 32, "`lat` must be"),
        ([np.nan], [32], "Fill in"),
        (pd.Series([1], [0]), pd.Series([32], [5]), "different indexes"),
    ],
)
def test_unusable_coordinates_are_refused(lat, lon, words):
    with pytest.raises(ug.UgsolarError, match=words):
        ug.point(lat, lon)
