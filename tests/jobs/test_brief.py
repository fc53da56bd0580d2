import re
from pathlib import Path

import numpy as np
import pytest

import ugsolar_gis as ug
from ugsolar_gis.solar.periods import MONTH_DAYS


def test_an_areas_figures_are_those_of_its_map():
    brief, mapped = ug.brief("Teso"), ug.solar_map(region="Teso", variable="pv", only="tables")
    assert brief.pv == pytest.approx(mapped.regions["mean"].item())
    assert np.dot(brief.months["pv"], MONTH_DAYS) == pytest.approx(brief.pv)
    assert brief.months["month"][brief.months["pv"].idxmin()] in brief.findings[0]


def test_a_towns_figures_are_those_of_its_point_and_its_rank_its_districts():
    brief, row = ug.brief("Fort Portal"), ug.point("Fort Portal").iloc[0]
    assert (brief.ghi, brief.pv, brief.pv_p90) == pytest.approx(tuple(row[["ghi", "pv", "pv_p90"]]))
    ranks = ug.solar_map(district="Kabarole", variable="ghi").districts["national_rank"]
    assert brief.national_rank == ranks.item()


@pytest.mark.parametrize("place", ["Kalangala", "0.32,32.58"])
def test_it_is_one_a4_page(cli, place):
    done = cli("brief", place, "-o", "out")
    (page,) = re.findall(rb"/MediaBox \[([\d. ]+)\]", Path("out/brief.pdf").read_bytes())
    assert [round(float(points)) for points in page.split()] == [0, 0, 595, 842]
    assert ("the district was taken" in done.stdout) == (place == "Kalangala")


def test_a_place_abroad_is_refused(cli):
    assert "not in Uganda" in cli("brief", "32.58,0.32", code=2).stderr
