import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from conftest import ROOT, zones

import ugsolar_gis as ug
from ugsolar_gis.solar import sun

rng = np.random.default_rng(1)
N = 240
S, T, R, LAT = (
    rng.uniform(0.2, 0.9, N),
    rng.uniform(22, 38, N),
    rng.uniform(0.3, 0.9, N),
    rng.uniform(-1, 4, N),
)
C, ONE = np.cos(np.radians(LAT)), np.ones(N)
WEATHER = pd.DataFrame({"lat": LAT, "rsh": S, "tmax": T, "rh": R})
# Written out from the papers, independently of the product's tables of terms.
TERMS = {
    "angstrom": [ONE, S],
    "quadratic": [ONE, S, S**2],
    "clearness": [ONE, C, S, S * C, C**2, S**2, S * C**2, S**2 * C, C**3, S**3],
    "nigeria-1": [ONE, S, T, S * R**2, S**4 * T**6 * R**2],
    "nigeria-2": [ONE, S, T, R, S * R, S**2 * T**4 * R],
    "nigeria-3": [ONE, S, T, R, S * R**3, S**2 * T**4 * R, S**3 * R**5],
    "nigeria-4": [ONE, S, T, R, S * R**3, S**2 * T**4 * R, S**3 * R**5, S**6 * T * R**8],
    "nigeria-5": [ONE, S * T],
    "nigeria-6": [ONE, R, S * T],
    "nigeria-7": [ONE, S, T, R],
    "nigeria-9": [ONE, S, T, S * T, T * R, S * T * R],
    "nigeria-10": [ONE, S, T, R, S * T, S * R, T * R, S * T * R],
    "nigeria-11": [ONE, S**2 * R, T**3],
}


def known(terms, total):
    return [total / len(terms) * (1 - i / 30) / np.abs(term).max() for i, term in enumerate(terms)]


@pytest.mark.parametrize("form", TERMS)
def test_each_form_recovers_known_coefficients(form):
    truth = known(TERMS[form], 0.9)
    terms = "201,030" if form == "nigeria-11" else None
    fit = ug.fit(WEATHER.assign(kt=np.dot(truth, TERMS[form])), form, terms=terms)
    assert next(iter(fit.coefficients)) == "intercept"
    assert list(fit.coefficients.values()) == pytest.approx(truth, rel=1e-4)


def test_the_sunshine_form_recovers_known_coefficients():
    p, k = LAT, S
    terms = [ONE, p, k, k * p, p**2, k**2, k * p**2, k**2 * p, p**3, k**3, k * p**3, k**3 * p,
             p**4, k**4, k * p**4, k**4 * p, p**5, k**5]  # fmt: skip
    truth = known(terms, 11)
    fit = ug.fit(pd.DataFrame({"lat": p, "kt": k, "sunshine_h": np.dot(truth, terms)}), "sunshine")
    assert list(fit.coefficients.values()) == pytest.approx(truth, rel=1e-6)


def test_eq_8_is_fitted_in_logarithms():
    table = WEATHER.assign(ghi_kwh_m2=2 * S**0.4 * T**0.3 * R**-0.1)
    assert list(ug.fit(table, "nigeria-8").coefficients.values()) == pytest.approx(
        [np.log(2), 0.4, 0.3, -0.1]
    )


def test_a_noisy_fit_and_its_held_out_error_match_statsmodels():
    design = np.transpose(TERMS["nigeria-7"])
    kt = design @ [0.2, 0.4, 0.003, -0.05] + np.random.default_rng(2).normal(0, 0.02, N)
    year = 2001 + np.arange(N) % 6
    fit = ug.fit(WEATHER.assign(kt=kt, year=year), "nigeria-7", holdout="year")
    ols = sm.OLS(kt, design).fit()
    assert list(fit.coefficients.values()) == pytest.approx(ols.params)
    relative = np.abs(ols.resid / kt)
    held_out = [
        sm.OLS(kt[year != y], design[year != y]).fit().predict(design[year == y]) - kt[year == y]
        for y in set(year)
    ]
    expected = {
        "r2": ols.rsquared, "adjusted_r2": ols.rsquared_adj, "se": ols.mse_resid**0.5,
        "rss": ols.ssr, "rmse": (ols.ssr / N) ** 0.5, "mare": relative.mean(),
        "apd": 100 * relative.mean(), "aape": 100 * relative.mean(), "lpe": 100 * relative.max(),
        "cv_rmse": np.sqrt(np.mean(np.square(held_out))),
    }  # fmt: skip
    assert {key: fit.metrics[key] for key in expected} == pytest.approx(expected)


def test_kings_park(shared):
    fit = ug.fit(shared / "stations/hko_kings_park_daily.csv", lat=22.31)
    assert [*fit.coefficients.values(), fit.metrics["r2"]] == pytest.approx(
        [0.176, 0.539, 0.902], abs=1e-3
    )
    assert fit.metrics["cv_by"] == "year"


def test_all_prefers_the_true_form_and_leaves_out_what_one_station_cannot_fit():
    kt = 0.2 + 0.012 * S * T + np.random.default_rng(3).normal(0, 1e-3, N)
    fit = ug.fit(WEATHER.assign(kt=kt, lat=1.0, rh=np.where(S > 0.8, np.nan, R)), "all")
    assert (fit.ranking["n"] == (S <= 0.8).sum()).all() and fit.metrics["n"] == N
    forms = fit.ranking["form"].tolist()
    assert fit.form == forms[0] == "nigeria-5"
    assert forms.index("angstrom") > forms.index("nigeria-9") and "clearness" not in forms


@pytest.mark.parametrize(
    ("table", "form", "words"),
    [
        (WEATHER.assign(kt=S, lat=1.0), "clearness", "rank deficient: lat does not vary"),
        (WEATHER.assign(kt=S).head(3), "quadratic", "Too few rows"),
        (WEATHER.drop(columns="rh").assign(kt=S), "nigeria-7", "no column for rh"),
        (WEATHER.assign(kt=S), "nigeria-11", "needs `terms`"),
        (WEATHER.assign(kt=S), "angstom", "Did you mean angstrom"),
    ],
)
def test_impossible_fits_say_why(table, form, words):
    with pytest.raises(ug.UgsolarError, match=words):
        ug.fit(table, form)


@pytest.mark.parametrize(
    ("by", "labels"),
    [("season", ["dry", "wet"]), ("region", ["Central", "Northern"]), ("year", ["2001", "2002"])],
)
def test_groups_get_their_own_coefficients(by, labels):
    second = np.arange(N) % 2
    table = pd.DataFrame(
        {"lat": 0.5 + 2 * second, "lon": 32.3, "year": 2001 + second, "month": 1 + 6 * second}
    )
    fit = ug.fit(table.assign(rsh=S, kt=0.2 + 0.1 * second + 0.5 * S), by=by)
    assert [fit.groups[label]["coefficients"]["intercept"] for label in labels] == pytest.approx(
        [0.2, 0.3]
    )
    if by != "year":
        assert ug.point(2.5, 32.3, model=fit, period="jul", rsh=0.5)["kt"].item() == pytest.approx(
            0.55
        )


def nested_truth(lat, lon, noise=0):
    c, s = np.cos(np.radians(lat)), np.sin(np.radians(lon))
    rsh = -0.9 + 1.5 * c + 0.4 * s + 0.3 * c * s - 0.2 * c**2 - 0.5 * s**2 + noise
    return rsh, 0.05 + 0.2 * c + 0.1 * s + 0.4 * rsh + 0.1 * rsh**2


def nigerian_stations():
    lat, lon = 5 + 8 * (S - 0.2) / 0.7, 4 + (T - 22) / 2
    design = np.cos(np.radians(lat)), np.sin(np.radians(lon))
    # Scatter that Eq. 5 cannot follow, so that both stages are determined.
    basis = np.column_stack(
        [design[0] ** i * design[1] ** j for i in range(3) for j in range(3 - i)]
    )
    rsh, kt = nested_truth(lat, lon, sm.OLS(R / 5, basis).fit().resid)
    return pd.DataFrame({"lat": lat, "lon": lon, "rsh": rsh, "kt": kt})


def test_a_nested_fit_is_recovered_reloaded_and_mapped_anywhere(tmp_path):
    fit = ug.fit(nigerian_stations(), "nested")
    assert list(fit.coefficients.values()) == pytest.approx(
        [0.05, 0.2, 0.1, 0.4, 0, 0, 0, 0, 0, 0.1], abs=1e-6
    )
    path = fit.save(tmp_path / "m.json")
    stored = json.loads(path.read_bytes())
    assert list(stored["rsh_coefficients"].values()) == pytest.approx(
        [-0.9, 1.5, 0.4, 0.3, -0.2, -0.5], abs=1e-5
    )
    area = zones(Jos=(8.8, 9.8, 9, 10))
    fresh, reloaded = (
        ug.solar_map(model=m, boundaries=area, variable="kt") for m in (fit, str(path))
    )
    assert np.array_equal(fresh.field.kt, reloaded.field.kt)
    assert reloaded.districts["mean"].item() == pytest.approx(nested_truth(9.9, 8.9)[1], 1e-4)


def test_monthly_nested_fits_add_up_to_the_year():
    stations = nigerian_stations().head(30)
    table = pd.concat(stations.assign(month=m, kt=stations["kt"] + m / 100) for m in range(1, 13))
    rows = ug.point(9, 8, model=ug.fit(table, "nested", by="month"), monthly=True)
    assert rows["kt"][12] - rows["kt"][1] == pytest.approx(0.11)
    days = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
    assert np.average(rows["ghi"][1:], weights=days) == pytest.approx(rows["ghi"][0])


def test_a_model_file_of_format_1_still_opens():
    path = ROOT / "tests/data/model_format_1.json"
    assert ug.point(1, 33, model=path, rsh=0.6)["kt"].item() == pytest.approx(0.2 + 0.5 * 0.6)


@pytest.mark.parametrize(
    ("change", "words"),
    [({"format_version": 2}, "Upgrade"), ({"equations": []}, "not a usable model"),
     ({"coefficients": {"intercept": 0.3, "rsh": 0.5}}, "edited")],
)  # fmt: skip
def test_a_damaged_model_file_is_refused(change, words, tmp_path):
    stored = json.loads((ROOT / "tests/data/model_format_1.json").read_bytes())
    (tmp_path / "m.json").write_text(json.dumps(stored | change))
    with pytest.raises(ug.UgsolarError, match=words):
        ug.load_model(tmp_path / "m.json")


def test_validation_finds_a_known_bias(cli, tmp_path):
    day = np.arange(1, 361, 3)
    rsh = S[: len(day)]
    ghi = (0.25 + 0.5 * rsh) * sun.extraterrestrial_h0(2.25, day) * 24 / np.pi / 1000 - 0.2
    pd.DataFrame({"doy": day, "rsh": rsh, "GHI (kWh/m2/day)": ghi}).to_csv(
        tmp_path / "s.csv", index=False
    )
    done = cli(
        "validate",
        "s.csv",
        "--lat=2.25",
        "--lon=32.9",
        "--model=fao",
        "--model=calibrated",
        "--model=mubiru-inverse",
        "--format=json",
    )
    fao, calibrated, inverse = json.loads(done.stdout)
    assert (fao["mbe"], fao["rmse"], fao["n"]) == pytest.approx((0.2, 0.2, 120))
    assert calibrated["rmse"] > 0.5 and inverse["variable"] == "sunshine_h"
    assert {"scatter.png", "monthly.png", "clearness.png"} <= {
        f.name for f in (tmp_path / "ugsolar-validate").iterdir()
    }


def test_two_models_that_share_a_file_name_are_both_tested(tmp_path):
    table = pd.DataFrame({"month": range(1, 13), "rsh": S[:12], "kt": 0.25 + 0.5 * S[:12]})
    paths = [
        ug.fit(table.assign(kt=table.kt + i / 10)).save(tmp_path / f"{i}/m.json") for i in (0, 1)
    ]
    metrics = ug.validate(table, [*paths, paths[0]], lat=1).metrics
    assert metrics["model"].tolist() == list(map(str, paths))
    assert metrics["rmse"][0] < 1e-9 < 0.9 < metrics["rmse"][1]
