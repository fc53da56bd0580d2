"""The words of a file's name, a header or a value, and the fields that they pick out."""

import re
from collections.abc import Collection

import geopandas as gpd
import pandas as pd


def words_of(text: object) -> list[str]:
    """Split text into lower-case words, leaving out figures.

    >>> words_of("UG_PowerLines33kV"), words_of("FeederName")
    (['ug', 'power', 'lines', 'kv'], ['feeder', 'name'])
    """
    # A capital starts a word after two small letters, so that 'kV' stays whole.
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", str(text))
    return re.findall(r"[a-z]+", spaced.lower())


def has_any_word(text: object, words: Collection[str]) -> bool:
    """Tell whether text has one of ``words``, in the singular or with an s."""
    return any(word in words or word.removesuffix("s") in words for word in words_of(text))


def text_fields(features: gpd.GeoDataFrame) -> pd.DataFrame:
    """Give a layer's fields as text, with "" for gaps. Fields that are all gaps are left out."""
    fields = pd.DataFrame(features.drop(columns=features.geometry.name)).rename(columns=str)
    texts = {header: _as_text(values) for header, values in fields.items()}
    filled = {header: values for header, values in texts.items() if any(values)}
    return pd.DataFrame(filled, index=features.index, dtype=object)


def _as_text(values: pd.Series) -> list[str]:
    pairs = zip(values.tolist(), values.isna().tolist(), strict=True)
    return ["" if is_gap else str(value).strip() for value, is_gap in pairs]
