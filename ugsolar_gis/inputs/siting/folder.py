"""A folder of data for siting: what ``fetch`` wrote, what a browser saved, or the user's own."""

import re
from pathlib import Path

from ugsolar_gis.atomic import StrPath
from ugsolar_gis.errors import UgsolarError, listing
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.files import VECTOR_SUFFIXES, is_clutter, read_json
from ugsolar_gis.inputs.provenance import provenance_of
from ugsolar_gis.inputs.siting.parks import are_parks
from ugsolar_gis.inputs.vectors.overpass import is_overpass

Contents = dict[str, list[Path]]

_RASTERS = {
    "atlas": r"atlas|(?<![a-z])ghi(?![a-z])",
    "dem": r"(?<![a-z])dem(?![a-z])|elevation",
    "landcover": r"land.?cover|worldcover",
}
_VECTORS = {
    "substations": r"substation",
    "roads": r"road(?!.?reserve)|highway",
    "grid": r"grid|power|transmission|distribution|(?<![a-z])lines?(?![a-z])",
}
_TAGS = {"boundary": "parks", "leisure": "parks", "power": "grid", "highway": "roads"}
_TIFF = (".tif", ".tiff")


def kind_of(path: Path) -> str:
    """By its name, or an Overpass reply by its tags; "" if it is none of ours."""
    suffix = path.suffix.lower()
    if is_overpass(path) and (elements := read_json(path).get("elements")):
        tags = elements[0].get("tags", {})
        found = next((kind for key, kind in _TAGS.items() if key in tags), "")
        return "substations" if tags.get("power") == "substation" else found
    if suffix in _TIFF or (suffix == ".zip" and "atlas" in path.name.lower()):
        patterns = _RASTERS
    elif suffix in (*VECTOR_SUFFIXES, ".zip", ".kmz"):
        if are_parks(path.stem, None):
            return "parks"
        patterns = _VECTORS
    else:
        return ""
    return next((k for k, p in patterns.items() if re.search(p, path.stem, re.IGNORECASE)), "")


def contents(folder: StrPath) -> Contents:
    """The files of each kind. A fetched raster stands for any tiles that it was made from."""
    path = Path(folder).expanduser()
    if not path.is_dir():
        raise UgsolarError(f"`data` {path} is not a folder. Make one with `fetch()`.")
    found: Contents = {}
    for file in sorted(path.iterdir()):
        if not is_clutter(file.name):
            found.setdefault(kind_of(file), []).append(file)
    others = [
        f.name for f in found.pop("", ()) if f.suffix.lower() in (*VECTOR_SUFFIXES, *_TIFF, ".zip")
    ]
    if not found:
        raise UgsolarError(f"{path} holds nothing that siting uses. Fill it with `fetch()`.")
    if others:
        warn(f"Not used, since their names do not say what they hold: {listing(others)}.")
    for kind in _RASTERS.keys() & found.keys():
        found[kind] = [file for file in found[kind] if provenance_of(file)][:1] or found[kind]
    return found
