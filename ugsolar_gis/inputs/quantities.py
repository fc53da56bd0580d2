"""What a name, a description or a tag says that values are."""

import re

GHI, PV = "global horizontal irradiation", "PV yield"

# In order. Each pattern is matched against whole words, in lower case and one space apart.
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
    ("longwave radiation", r"long ?wave|thermal|infrared|strd?|rl[du]s|lw( ?(in|out|dwn))?"),
    ("part of the spectrum", r"uv[ab]?|par|photosynthetic(ally)?"),
    ("irradiance at midday", r"midday"),
    (GHI, r"ghi|global horizontal|global (solar )?(ir)?radia\w+|direct (and |plus )?diffuse"),
    ("direct irradiation", r"direct|beam|dni|bni|bhi|fdir|sid|sdi|rsdsdir"),
    ("diffuse irradiation", r"diffuse|dhi|diff?|rsdsdiff"),
    (GHI, r"rsds|sis|ssrd|swgdn|swdown|srad|allsky sfc sw dwn"),
    (GHI, r"surface (downwelling|incoming) short ?wave"),
)


def quantity_in(*texts: object) -> str:
    """The quantity that the first telling one of ``texts`` names; "" if none does.

    >>> quantity_in("", "Uganda_DNI"), quantity_in("GHI", "pvout"), quantity_in("network")
    ('direct irradiation', 'global horizontal irradiation', '')
    """
    for text in texts:
        words = " ".join(re.findall(r"[a-z]+|\d+", str(text or "").lower()))
        for quantity, clue in _CLUES:
            if re.search(rf"\b({clue})\b", words):
                return quantity
    return ""
