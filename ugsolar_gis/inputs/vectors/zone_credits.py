"""The credit of a user's zones."""

import json

from ugsolar_gis.inputs.credits import VIA_GEOBOUNDARIES
from ugsolar_gis.inputs.files import name_of, plain_files

_LONGEST_FEATURE_BYTES = 2**24


def credit_of_zones(boundaries: object) -> str:
    """Name a layer of zones and, if ``fetch`` wrote it, its makers, as their licence asks."""
    credit = f"Zones: {name_of(boundaries)}"
    makers = _makers_of_fetched(boundaries)
    return credit if makers is None else f"{credit} ({makers})"


def _makers_of_fetched(boundaries: object) -> str | None:
    """Read the ``source`` of the first feature, which ``fetch`` writes on the second line."""
    files = plain_files(boundaries)
    if not files:
        return None
    try:
        with files[0].open("rb") as stream:
            stream.readline(_LONGEST_FEATURE_BYTES)
            feature = json.loads(stream.readline(_LONGEST_FEATURE_BYTES).rstrip(b",\r\n"))
        source = str(feature["properties"]["source"])
    except (OSError, ValueError, KeyError, TypeError, RecursionError):  # some other file
        return None
    return source.lstrip(", ") if source.endswith(VIA_GEOBOUNDARIES) else None
