"""The power grid: the lines and substations in service, with their voltages and names."""

from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.feedback import report_parts, report_use, warn
from ugsolar_gis.inputs.crs import WGS84
from ugsolar_gis.inputs.siting import statuses, subjects, voltages
from ugsolar_gis.inputs.siting.siting_layers import Layer
from ugsolar_gis.inputs.siting.words import has_any_word, text_fields, words_of

LINE = "line"
SUBSTATION = "substation"

# Words by which a header is for the name of something else, as in 'District name'.
_OTHERS_NAMES = {
    *("district", "region", "county", "country", "parish", "village", "adm", "admin", "file"),
    *("operator", "owner", "source", "layer", "contractor", "user", "old", "alt", "from", "to"),
}
# Words that head a name without saying 'name'.
_ALSO_A_NAME = {LINE: {"line", "feeder", "route"}, SUBSTATION: {"substation", "station", "site"}}
_CODES = {"ref", "label", "id", "code"}
_NO_NAME = {"unknown", "none", "n/a", "na", "nan", "null", "-"}
_KIND_HEADERS = {"power", "kind", "type", "fclass", "class", "category", "asset", "substation"}
_OTHER_EQUIPMENT = {
    *("tower", "pylon", "pole", "portal", "generator", "plant", "transformer", "switch"),
    *("insulator", "terminal", "compensator", "meter", "minor_distribution"),
}


class Network(NamedTuple):
    """The lines and substations in service, and an account of those that are not."""

    features: gpd.GeoDataFrame  # with the ``kind``, ``name``, ``levels`` (kV) and ``reach_km``
    left_out: dict[str, int]  # the number of features, by the reason
    idle_lines: np.ndarray  # those left out, whose wayleaves are still to be kept clear

    def of_kind(self, kind: str) -> gpd.GeoDataFrame:
        """Select the lines, or the substations."""
        return self.features[self.features["kind"] == kind]

    @property
    def shapes(self) -> np.ndarray:
        """The geometry of each feature."""
        return self.features.geometry.to_numpy()


def read_network(layers: list[Layer]) -> Network:
    """Join layers into one network. One that has no reach of its own takes the longest given."""
    reaches = [layer.metres for layer in layers if layer.metres is not None]
    longest_metres = max(reaches, default=np.inf)
    tables = []
    for layer in layers:
        reach_metres = longest_metres if layer.metres is None else layer.metres
        tables.append(_features_of(layer).assign(reach_km=reach_metres / 1000))
    features = pd.concat(tables, ignore_index=True)
    is_used = features["why_not"] == ""
    left_out = features.loc[~is_used, "why_not"].str.lower().value_counts().to_dict()
    if not is_used.any():
        raise UgsolarError(
            f"No line or substation of {join_briefly(layer.source_name for layer in layers)} is in "
            f"service: {describe_left_out(left_out)}. To use them all the same, choose them by "
            "their status, as in FILE|where=Status='Planned'."
        )
    idle_lines = features.geometry[~is_used & (features["kind"] == LINE)].to_numpy()
    used = features[is_used].drop(columns="why_not").reset_index(drop=True)
    return Network(used, left_out, idle_lines)


def describe_left_out(left_out: dict[str, int]) -> str:
    """Word how many features were left out for each reason, as in 3 'planned', 1 'tower'."""
    return join_briefly(f"{count:,} '{reason}'" for reason, count in left_out.items())


def _features_of(layer: Layer) -> gpd.GeoDataFrame:
    """Tabulate a layer's features, each with any reason for leaving it out in ``why_not``."""
    if layer.features is None:
        raise UgsolarError("`grid` takes lines and substations. Give a raster to `exclude`.")
    source = layer.source_name
    fields = text_fields(layer.features)
    is_line = shapely.get_dimensions(layer.shapes) == 1
    kinds = pd.Series(np.where(is_line, LINE, SUBSTATION), index=fields.index)
    counts = (f"{count:,} {kind}(s)" for kind, count in kinds.value_counts().items())
    report_use(source, None, f"the grid: {' and '.join(counts)}")
    report_parts(source, fields)
    subject = subjects.subject_by_fields(layer.features)
    if subject not in (None, subjects.GRID, subjects.SUBSTATIONS):
        warn(
            f"{source} is used as the grid, as you asked, but its fields say that it is {subject}."
        )
    columns = {
        "kind": kinds,
        "levels": voltages.read_levels(fields, kinds == LINE, source),
        "why_not": _reasons_to_leave_out(layer, fields, kinds),
        "name": _name_features(fields, kinds, source),
    }
    return gpd.GeoDataFrame(columns, geometry=layer.shapes, crs=WGS84)


def _reasons_to_leave_out(layer: Layer, fields: pd.DataFrame, kinds: pd.Series) -> pd.Series:
    """Give each feature the status or type that keeps it out of the grid, or "" if none does.

    A filter on the status is the user's own choice, which outranks ours.
    """
    where = (layer.where or "").lower()
    status_headers = [*statuses.status_fields(fields), *statuses.text_fields_with_status(fields)]
    reasons = statuses.reasons_out_of_service(fields, layer.source_name)
    if any(header.lower() in where for header in status_headers):
        unbuilt = reasons.ne("").sum()
        if unbuilt > 0:
            warn(
                f"{layer.source_name}: {unbuilt:,} feature(s) not in service are used, as you "
                "chose."
            )
        reasons = pd.Series("", index=fields.index, dtype=object)
    if not status_headers and statuses.is_in_service(layer.name) is False:
        warn(
            f"{layer.source_name} is used as you asked, though its name says that it is not in "
            "service."
        )
    for header in fields:
        if has_any_word(header, _KIND_HEADERS):
            is_other = fields[header].str.lower().isin(_OTHER_EQUIPMENT) & (kinds == SUBSTATION)
            reasons = reasons.mask(is_other, fields[header])
    return reasons


def _name_features(fields: pd.DataFrame, kinds: pd.Series, source: str) -> pd.Series:
    """Name each feature by the first of the likely fields that is filled in, or by its number."""
    names = pd.Series("", index=fields.index, dtype=object)
    for header in _name_fields(fields, set(kinds)):
        is_filled = ~fields[header].str.lower().isin({"", *_NO_NAME})
        gives_name = is_filled & (names == "")
        if gives_name.any():
            report_use(source, header, "the name")
            names = names.mask(gives_name, fields[header])
    numbers = pd.Series(np.arange(1, len(names) + 1), index=names.index).astype(str)
    return names.mask(names == "", kinds + " " + numbers + f" of {source}")


def _name_fields(fields: pd.DataFrame, kinds: set[str]) -> list[str]:
    """List the fields that may name features of some ``kinds``, the likeliest first."""
    words_of_kinds = {word for kind in kinds for word in _ALSO_A_NAME[kind]}
    plain_names = []  # Name
    longer_names = []  # FeederName
    kind_headers = []  # Feeder
    code_headers = []  # Feeder ID
    for header in fields:
        words = set(words_of(header.lower().replace("name", " name ")))
        if not words or words & _OTHERS_NAMES:
            continue
        is_text = pd.to_numeric(fields[header], errors="coerce").isna().all()
        names_a_lines_substation = "substation" in words and SUBSTATION not in kinds
        if words == {"name"}:
            plain_names.append(header)
        elif "name" in words and not names_a_lines_substation:
            longer_names.append(header)
        elif is_text and words <= words_of_kinds:
            kind_headers.append(header)
        elif is_text and words <= words_of_kinds | _CODES:
            code_headers.append(header)
    return plain_names + longer_names + kind_headers + code_headers
