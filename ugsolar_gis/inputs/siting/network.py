"""The power grid: the lines and substations in service, with their voltages and names."""

from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ugsolar_gis.errors import UgsolarError, listing
from ugsolar_gis.feedback import report_parts, report_use, warn
from ugsolar_gis.inputs.crs import WGS84
from ugsolar_gis.inputs.siting import statuses, subjects, voltages
from ugsolar_gis.inputs.siting.layers import Layer
from ugsolar_gis.inputs.siting.words import has_any, text_fields, words_of

LINE, SUBSTATION = "line", "substation"

_OTHERS_NAMES = {
    *("district", "region", "county", "country", "parish", "village", "adm", "admin", "file"),
    *("operator", "owner", "source", "layer", "contractor", "user", "old", "alt", "from", "to"),
}
_ALSO_A_NAME = {LINE: {"line", "feeder", "route"}, SUBSTATION: {"substation", "station", "site"}}
_CODES = {"ref", "label", "id", "code"}
_NO_NAME = {"unknown", "none", "n/a", "na", "nan", "null", "-"}
_KIND_HEADERS = {"power", "kind", "type", "fclass", "class", "category", "asset", "substation"}
_OTHER_EQUIPMENT = {
    *("tower", "pylon", "pole", "portal", "generator", "plant", "transformer", "switch"),
    *("insulator", "terminal", "compensator", "meter", "minor_distribution"),
}


class Network(NamedTuple):
    """``features`` has the ``kind``, ``name``, ``levels`` (kV) and ``reach_km`` of each."""

    features: gpd.GeoDataFrame
    left_out: dict[str, int]  # the number of features, by the reason
    idle_lines: np.ndarray  # those left out, whose wayleaves are still to be kept clear

    def of_kind(self, kind: str) -> gpd.GeoDataFrame:
        return self.features[self.features["kind"] == kind]

    @property
    def shapes(self) -> np.ndarray:
        return self.features.geometry.to_numpy()


def read_network(layers: list[Layer]) -> Network:
    """Join layers into one network. One that has no reach of its own takes the longest given."""
    reaches = [layer.metres for layer in layers if layer.metres is not None]
    usual_metres = max(reaches, default=np.inf)
    tables = [
        _features_of(layer).assign(
            reach_km=(usual_metres if layer.metres is None else layer.metres) / 1000
        )
        for layer in layers
    ]
    features = pd.concat(tables, ignore_index=True)
    is_used = features["why_not"] == ""
    left_out = features.loc[~is_used, "why_not"].str.lower().value_counts().to_dict()
    if not is_used.any():
        raise UgsolarError(
            f"No line or substation of {listing(layer.file for layer in layers)} is in service: "
            f"{counts_in_words(left_out)}. To use them all the same, choose them by their status, "
            "as in FILE|where=Status='Planned'."
        )
    idle_lines = features.geometry[~is_used & (features["kind"] == LINE)].to_numpy()
    used = features[is_used].drop(columns="why_not").reset_index(drop=True)
    return Network(used, left_out, idle_lines)


def counts_in_words(left_out: dict[str, int]) -> str:
    return listing(f"{count:,} '{reason}'" for reason, count in left_out.items())


def _features_of(layer: Layer) -> gpd.GeoDataFrame:
    if layer.features is None:
        raise UgsolarError("`grid` takes lines and substations. Give a raster to `exclude`.")
    fields, source = text_fields(layer.features), layer.file
    kinds = pd.Series(np.where(shapely.get_dimensions(layer.shapes) == 1, LINE, SUBSTATION))
    kinds.index = fields.index
    counts = (f"{count:,} {kind}(s)" for kind, count in kinds.value_counts().items())
    report_use(source, None, f"the grid: {' and '.join(counts)}")
    report_parts(source, fields)
    stated = subjects.stated_subject(layer.features)
    if stated not in (None, subjects.GRID, subjects.SUBSTATIONS):
        warn(f"{source} is used as the grid, as you asked, but its fields say that it is {stated}.")
    columns = {
        "kind": kinds,
        "levels": voltages.read_levels(fields, kinds == LINE, source),
        "why_not": _reasons_to_leave_out(layer, fields, kinds),
        "name": _names(fields, kinds, source),
    }
    return gpd.GeoDataFrame(columns, geometry=layer.shapes, crs=WGS84)


def _reasons_to_leave_out(layer: Layer, fields: pd.DataFrame, kinds: pd.Series) -> pd.Series:
    """A filter on the status is the user's own choice, which outranks ours."""
    where = (layer.where or "").lower()
    headers = [*statuses.status_fields(fields), *statuses.text_fields_with_status(fields)]
    reasons = statuses.reasons_out_of_service(fields, layer.file)
    if any(header.lower() in where for header in headers):
        if unbuilt := reasons.ne("").sum():
            warn(f"{layer.file}: {unbuilt:,} feature(s) not in service are used, as you chose.")
        reasons = pd.Series("", fields.index, object)
    if not headers and statuses.is_in_service(layer.name) is False:
        warn(f"{layer.file} is used as you asked, though its name says that it is not in service.")
    for header in fields:
        if has_any(header, _KIND_HEADERS):
            is_other = fields[header].str.lower().isin(_OTHER_EQUIPMENT) & (kinds == SUBSTATION)
            reasons = reasons.mask(is_other, fields[header])
    return reasons


def _names(fields: pd.DataFrame, kinds: pd.Series, source: str) -> pd.Series:
    """Name each feature by the first of the likely fields that is filled in, or by its number."""
    names = pd.Series("", fields.index, object)
    for header in _name_fields(fields, set(kinds)):
        usable = (names == "") & ~fields[header].str.lower().isin({"", *_NO_NAME})
        if usable.any():
            report_use(source, header, "the name")
            names = names.mask(usable, fields[header])
    numbers = pd.Series(np.arange(1, len(names) + 1), names.index).astype(str)
    return names.mask(names == "", kinds + " " + numbers + f" of {source}")


def _name_fields(fields: pd.DataFrame, kinds: set[str]) -> list[str]:
    own_words = set().union(*(_ALSO_A_NAME[kind] for kind in kinds))
    ranked = []
    for header in fields:
        words = set(words_of(header.lower().replace("name", " name ")))
        is_text = pd.to_numeric(fields[header], errors="coerce").isna().all()
        if words & _OTHERS_NAMES or not words:
            continue
        if "name" in words and (SUBSTATION in kinds or "substation" not in words):
            ranked.append((0 if words == {"name"} else 1, header))
        elif words <= own_words and is_text:
            ranked.append((2, header))
        elif words <= own_words | _CODES and is_text:
            ranked.append((3, header))
    return [header for _, header in sorted(ranked, key=lambda pair: pair[0])]
