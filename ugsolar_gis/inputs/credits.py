"""The credits and licences that the makers of downloaded data ask for."""

ATLAS = (
    "Global Solar Atlas 2.0 (Solargis, World Bank Group, ESMAP; globalsolaratlas.info; CC BY 4.0)"
)
POWER = "NASA Langley Research Center's POWER project"
