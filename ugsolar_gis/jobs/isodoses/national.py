"""Where the districts of a selection stand in the whole country."""

from dataclasses import replace

import pandas as pd

from ugsolar_gis.errors import UgsolarError, join_briefly, ordinal
from ugsolar_gis.feedback import progress, without_feedback
from ugsolar_gis.inputs.vectors.zones import Area
from ugsolar_gis.jobs.isodoses.result import AnyTabulated, TabulatedMap
from ugsolar_gis.notes import Finding
from ugsolar_gis.options.groups import DEFAULT_RESOLUTION
from ugsolar_gis.resources.fields import survey_shapes

_MOST_NAMED = 5  # districts


def add_national_ranks(result: AnyTabulated, country: Area) -> AnyTabulated:
    """Add ``national_rank`` to the districts, by the same model, variable and period."""
    table = result.districts.copy()
    before_geometry = len(table.columns) - 1
    if country is result.area:
        table.insert(before_geometry, "national_rank", table["rank"])
        return replace(result, districts=table)

    all_ranks = _rank_country(result, country)
    if all_ranks is None:
        return result
    ranks = table["district"].map(all_ranks)
    table.insert(before_geometry, "national_rank", ranks.astype("Int64" if ranks.hasnans else int))
    ranked_rows = table.dropna(subset="national_rank").itertuples()
    places = [f"{row.district} {ordinal(row.national_rank)}" for row in ranked_rows]
    standing = f"Among Uganda's {len(all_ranks)} districts: {join_briefly(places, _MOST_NAMED)}."
    return replace(result, districts=table, findings=[Finding(standing), *result.findings])


def _rank_country(result: TabulatedMap, country: Area) -> pd.Series | None:
    """Rank every district by its mean, or give None if the model fails on some."""
    progress("Ranking all districts")
    resource = result.resource.no_finer_than(DEFAULT_RESOLUTION)
    try:
        with without_feedback():
            means = survey_shapes(
                resource, result.variable, result.period, country.regions, country.land
            ).mean
    except UgsolarError:  # an equation may be unusable in another region
        return None
    return pd.Series(means, country.zones["district"]).rank(ascending=False, method="first")
