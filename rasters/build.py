"""Fit the calibrated model and print its errors. README.md describes the five files.

    python -m rasters.build ATLAS.tif SSE.tif NORMALS.tif NETWORK.csv SOROTI.csv

Soroti's record is fitted to nothing: it is read to measure the finished model.
"""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from geopandas import GeoSeries
from matplotlib.figure import Figure

from rasters.seasons import fit_seasons
from rasters.year import fit_year
from ugsolar_gis import load_districts, solar_map, validate
from ugsolar_gis.models import calibrated
from ugsolar_gis.solar import pv

HERE = Path(__file__).parent


def write(document: dict[str, object]) -> None:
    """One line for each row of coefficients."""

    def text(value: object) -> str:
        if not isinstance(value, list):
            return json.dumps(value)
        return "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n ]"

    entries = ",\n".join(f' "{key}": {text(value)}' for key, value in document.items())
    (HERE / "calibrated.json").write_text(f"{{\n{entries}\n}}\n", encoding="utf-8")


def draw_beside(atlas: Path, path: Path) -> None:
    districts = load_districts()
    fields = {
        "Calibrated model (fitted to the atlas)": solar_map(variable="ghi"),
        "Global Solar Atlas at 10′ (Solargis, World Bank; CC BY 4.0)": solar_map(raster=atlas),
    }
    figure = Figure((11, 5.3), layout="constrained")
    for axes, (title, result) in zip(figure.subplots(1, 2), fields.items(), strict=True):
        ghi = result.field["ghi"]
        cells = axes.pcolormesh(ghi.lon, ghi.lat, ghi, cmap="inferno", vmin=4.6, vmax=6.3)
        outside = districts.union_all().envelope.buffer(1) - result.districts.union_all()
        GeoSeries([outside]).plot(ax=axes, color="white")
        axes.set(title=title, xlim=(29.5, 35.1), ylim=(-1.6, 4.3))
        axes.set_axis_off()
    figure.colorbar(cells, label="Annual GHI, kWh/m²/day", extend="min", shrink=0.7)
    path.parent.mkdir(exist_ok=True)
    figure.savefig(path, dpi=100)


def main(atlas: Path, sse: Path, normals: Path, network: Path, soroti: Path) -> None:
    year = fit_year(atlas)
    lat, lon = pd.read_csv(soroti)[["lat", "lon"]].iloc[0]
    seasons = fit_seasons(sse, normals, network, spared=(lat, lon))
    fitted = {
        "format_version": 2,
        "year": [[*term, float(f"{value:.8g}")] for term, value in year.coefficients.items()],
        "seasonal": seasons.coefficients.round(6).tolist(),
        "stations": seasons.stations,
        "seasons_in_sample": seasons.scores,
        "held_out": year.scores,
    }
    # The model has to exist before it can be measured.
    errors = {"soroti_bias": 0.0, "soroti_monthly": 0.0, "published_rmse": 0.0}
    write(fitted | {"measured": errors})
    station = validate(soroti, "calibrated")
    mean, scores = station.pairs["observed"].mean(), station.metrics.iloc[0]
    errors = {
        "soroti_bias": round(scores["mbe"] / mean, 3),
        "soroti_monthly": round(scores["monthly_rmse"] / mean, 3),
        "published_rmse": round(validate(atlas, "published").metrics["rmse"].item(), 3),
    }
    write(fitted | {"measured": errors})
    np.save(HERE / "pv_lattice.npy", pv.default_lattice())
    draw_beside(atlas, HERE.parent / "out" / "atlas.png")
    print(f"{len(calibrated.fitted_parameters()['year'])} coefficients fitted to the atlas.")
    print(f"The seasons, in-sample, as shares of the year: {seasons.scores}")
    print(f"Held out, kWh/m²/day: {year.scores}\nMeasured: {json.dumps(errors)}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
