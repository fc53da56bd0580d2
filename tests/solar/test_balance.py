"""The balance and the search for sizes, against a plain hourly loop and closed forms."""

import numpy as np
import pytest
from conftest import plain_balance
from hypothesis import given, settings
from hypothesis import strategies as st

from ugsolar_gis.solar import equipment, size_search
from ugsolar_gis.solar.balance import make_duty, unmet_energy

SUN = np.sin(np.pi * (np.arange(24) - 5.5) / 12).clip(0)
SUN *= 4 / SUN.sum()  # kWh/kWp in a day
NIGHT = (SUN == 0) / 12


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    seed=st.integers(0, 1000),
    days=st.integers(28, 90),
    pv_kwp=st.floats(0.2, 3),
    store=st.sampled_from([0, 0.05, 0.4, 1, 3, 30]),
    round_trip=st.sampled_from([0.8, 0.9, 1]),
)
def test_the_balance_is_a_plain_hourly_loop(seed, days, pv_kwp, store, round_trip):
    random = np.random.default_rng(seed)
    pv = SUN * random.uniform(0, 2, (days, 24)) * random.uniform(0.1, 1.5, (days, 1))
    load = random.exponential(1 / 24, (days, 24))
    ours = unmet_energy(make_duty(pv, load, round_trip), pv_kwp, store)
    expected = plain_balance(pv * pv_kwp, load, store, round_trip)
    assert ours == pytest.approx(expected, abs=1e-4)


def target(load, short_share=0.0):
    return size_search.Target(
        make_duty(np.tile(SUN, (30, 1)), np.tile(load, (30, 1)), 0.9), short_share
    )


def test_a_night_load_in_constant_weather():
    night = target(NIGHT)
    assert size_search.cheapest_pair(night, 1000, 400, 0) == pytest.approx(
        (1 / 0.9 / 4, 1), rel=0.01
    )
    assert size_search.least_array(night, 1) == pytest.approx(1 / 0.9 / 4, rel=0.006)
    assert size_search.least_array(night, 0.99) is None
    assert size_search.least_store(night, 1, 0) == pytest.approx(1, rel=0.006)
    assert size_search.least_store(night, 1, 2.5) == 2.5
    assert size_search.least_store(night, 0.2, 0) is None


def test_an_even_load_in_constant_weather():
    even = target(np.full(24, 1 / 24))
    # With a huge array only the twelve dark hours need the battery.
    assert size_search.least_store(even, 100, 0) == pytest.approx(0.5, rel=0.006)
    # The least array makes the load, plus the loss on what passes through the battery.
    pv_kwp = size_search.least_array(even, 1)
    through = np.maximum(1 / 24 - pv_kwp * SUN, 0).sum()
    assert 4 * pv_kwp == pytest.approx(1 + through * (1 / 0.9 - 1), rel=0.006)


@pytest.mark.parametrize(("store_price", "least"), [(40, 0), (400, 0), (4000, 0), (40, 1.5)])
def test_no_pair_on_a_fine_grid_is_cheaper(store_price, least):
    days = np.random.default_rng(1).beta(5, 1.5, (730, 1))
    wanted = size_search.Target(make_duty(SUN * days, np.full((730, 24), 1 / 24), 0.9), 0.02)
    found = size_search.cheapest_pair(wanted, 1000, store_price, least)
    stores = [store for store in np.geomspace(0.5, 6, 60) if store >= least]
    pairs = [(size_search.least_array(wanted, store), store) for store in stores]
    cheapest = min(1000 * pv + store_price * store for pv, store in pairs if pv)
    assert wanted.is_met_by(*found) and found.store_kwh >= least
    assert 1000 * found.pv_kwp + store_price * found.store_kwh <= 1.01 * cheapest


def test_the_lifetime_cost_is_a_spreadsheets():
    parts = [equipment.Part(1000, 25), equipment.Part(600, 10)]
    flows = np.full(26, 0.02 * 1600)
    flows[0] = 1600
    flows[[10, 20]] += 600
    expected = (flows / 1.1 ** np.arange(26)).sum()
    assert equipment.lifetime_cost(parts, 0.1, 25) == pytest.approx(expected)
    assert equipment.lifetime_cost(parts, 0, 20) == pytest.approx(1600 + 600 + 20 * 32)
