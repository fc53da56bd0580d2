"""Tell which quantity values are, from their name, description or tag."""

import re

GHI = "global horizontal irradiation"
PV = "PV yield"
ELEVATION = "elevation"
_ANGLE = "an angle"

# Each quantity with the words that name it; the first to match wins. A pattern is matched against
# whole words, in lower case and one space apart, so 'ALLSKY_SFC_SW_DWN' is 'allsky sfc sw dwn'.
# The short codes are the variables' names in CMIP (rsds), ERA5 (ssrd), MERRA-2 (swgdn) or others.
_CLUES = (
    (PV, r"pvout|kwh ?(per )?kwp|kw h kw 1|(pv|photovoltaic) (specific |power )?(yield|output)"),
    (
        "clear-sky irradiation",
        r"clear ?sky|clrsky|cs ?ghi|ghi ?cs|mcclear|ssrd?c|sisc|swg\w\wclr\w*|rs[du]scs",
    ),
    (
        "irradiation above the atmosphere",
        r"toa(?! 5)|top of (the )?atmosphere|extraterrestrial|t[it]?sr|rsdt|swtdn|etr",
    ),
    ("irradiation on a tilted plane", r"gti|poa|tilt(ed)?|inclined|plane of array|in ?plane"),
    ("net radiation", r"net|ssr|swgnt|rn|sns"),
    ("reflected irradiation", r"reflected|upwelling|upwards?|outgoing|rsus|sw ?(out|up)"),
    ("longwave radiation", r"long ?wave|thermal|infrared|strd?|rl[du]s|lw( ?(in|out|do?wn))?"),
    ("a flux of heat", r"heat flux|latent|sensible|hf[ls]s|s[ls]hf"),
    ("wind power", r"wind (power|energy)|power density \d+ m"),
    ("part of the spectrum", r"uv[ab]?|par|photosynthetic(ally)?"),
    ("irradiance at midday", r"midday"),
    (GHI, r"ghi|global horizontal|global (solar )?(ir)?radia\w+|direct (and |plus )?diffuse"),
    ("direct irradiation", r"direct|beam|dni|bni|bhi|fdir|sid|sdi|rsdsdir"),
    ("diffuse irradiation", r"diffuse|dhi|diff?|rsdsdiff"),
    (GHI, r"rsds|sis|ssrd|swgdn|swdown|srad|allsky sfc sw dwn"),
    (GHI, r"surface (downwelling|incoming) short ?wave"),
)
# What else a raster may hold. A table has many columns, so its name cannot rule out irradiation.
NOT_SOLAR = {
    "temperature": r"temp|temperatures?|t 2 m|tavg|tmean|tmax|tmin|tas(max|min)?|lst|celsius",
    "slope": r"slopes?",
    _ANGLE: r"opta|angles?|azimuth|zenith|aspect",
    "wind": r"wind ?(speed)?|ws \d+ m",
    "rainfall": r"rain(fall)?|prec(ip(itation)?)?|chirps",
    "evaporation": r"evapo\w+|et 0",
    "humidity": r"humidity|vapr|moisture",
    "pressure": r"pressure",
    "cloud cover": r"cloud(iness|s| ?cover| fraction)",
    "sunshine duration": r"sunshine (hours|duration)|sun ?hours|sdu",
    "vegetation": r"ndvi|evi|lai",
    "land cover": r"land ?(cover|use)|world ?cover|lulc",
    "population": r"population|worldpop",
    ELEVATION: r"ele|elev(ation)?|altitude|heights?|dem|dtm|srtm|nasadem",
}
_LIGHT = r"(ir)?radia\w+|insolation|peak sun"
_BEST_TILT = r"opta|optim(um|al) (tilt|angle)"  # the atlas describes it by the yield that it gives


def quantity_in(*texts: object) -> str | None:
    """Name the solar quantity in the first of ``texts`` that has one; None if none does.

    >>> quantity_in("", "Uganda_DNI"), quantity_in("GHI", "pvout"), quantity_in("network")
    ('direct irradiation', 'global horizontal irradiation', None)
    """
    for text in texts:
        words = _plain_words(text)
        for quantity, clue in _CLUES:
            if _has_clue(words, clue):
                return quantity
    return None


def quantity_other_than_ghi(*texts: object) -> str | None:
    """Name the solar quantity in ``texts``, if they name one and it is not GHI."""
    quantity = quantity_in(*texts)
    return None if quantity == GHI else quantity


def raster_quantity_in(*texts: object) -> str | None:
    """Name the quantity, solar or not, in the first of ``texts`` that has one; None if none does.

    >>> [raster_quantity_in(name) for name in ("TEMP", "OPTA", "dem_slope", "radiation_rain")]
    ['temperature', 'an angle', 'slope', None]
    """
    for text in texts:
        words = _plain_words(text)
        if re.match(rf"({_BEST_TILT})\b", words):
            return _ANGLE
        solar_quantity = quantity_in(text)
        if solar_quantity is not None:
            return solar_quantity
        if _has_clue(words, _LIGHT):
            continue
        for quantity, clue in NOT_SOLAR.items():
            if _has_clue(words, clue):
                return quantity
    return None


def _has_clue(words: str, clue: str) -> bool:
    """Tell whether the pattern ``clue`` matches whole words."""
    return re.search(rf"\b({clue})\b", words) is not None


def _plain_words(text: object) -> str:
    """Reduce a text to its words and numbers, in lower case and one space apart."""
    return " ".join(re.findall(r"[a-z]+|\d+", str(text or "").lower()))
