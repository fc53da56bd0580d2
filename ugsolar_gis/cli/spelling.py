"""Name options as flags, or as the program that runs us names them."""

import ast
import json
import os
import re
import shlex

from ugsolar_gis.errors import OPTION


def flag(name: str) -> str:
    return "PLACE" if name == "place" else "--" + name.replace("_", "-")


def respelt(message: str) -> str:
    """Turn a message's Python keywords into flags, or into the labels of ``UGSOLAR_LABELS``.

    >>> respelt("Give `top_percent`, `keep_water=True` or `column={'ghi': 'a b'}`; see `fit()`.")
    "Give --top-percent, --keep-water or --column 'ghi=a b'; see 'ugsolar fit'."
    """
    return OPTION.sub(_spelt, message)


def _spelt(found: re.Match[str]) -> str:
    name, written, call = found.groups()
    if call:
        label = _labels().get(f"{name}()")
        return f"“{label}”" if label else f"'ugsolar {name.removeprefix('list_')}'"
    try:
        value = ast.literal_eval(written or "True")
    except (ValueError, SyntaxError):  # backticks in the user's own text
        return found[0]
    text = "=".join(*value.items()) if isinstance(value, dict) else str(value)
    if label := _labels().get(name):
        return f"“{label}”" if value is True else f"“{label}” as {text}"
    return flag(name) if value is True else f"{flag(name)} {shlex.quote(text)}"


def _labels() -> dict[str, str]:
    try:
        return dict(json.loads(os.environ.get("UGSOLAR_LABELS", "{}")))
    except (ValueError, TypeError):
        return {}
