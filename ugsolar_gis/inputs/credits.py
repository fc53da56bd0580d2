"""The credits and licences that the makers of downloaded data ask for."""

ATLAS = (
    "Global Solar Atlas 2.0 (Solargis, World Bank Group, ESMAP; globalsolaratlas.info; CC BY 4.0)"
)
POWER = "NASA Langley Research Center's POWER project"
DEM = (
    "Slopes: produced using Copernicus WorldDEM-90 © DLR e.V. 2010-2014 and © Airbus Defence and "
    "Space GmbH 2014-2018 provided under COPERNICUS by the European Union and ESA; all rights "
    "reserved"
)
WORLDCOVER = (
    "© ESA WorldCover project 2021 / Contains modified Copernicus Sentinel data (2021) processed "
    "by ESA WorldCover consortium (CC BY 4.0)"
)
OSM = "© OpenStreetMap contributors (ODbL)"
WDPA = "UNEP-WCMC and IUCN, Protected Planet (WDPA): no commercial use without permission"
VIA_GEOBOUNDARIES = "via geoBoundaries"  # ends the credit of the official districts
