"""Name options as flags, or as the program that runs us names them."""

import ast
import json
import os
import re
import shlex

from ugsolar_gis.errors import OPTION


def flag(name: str) -> str:
    """Give an option's name as it is typed."""
    return "PLACE" if name == "place" else "--" + name.replace("_", "-")


def respell_options(message: str) -> str:
    """Turn a message's Python keywords into flags, or into the labels of ``UGSOLAR_LABELS``.

    >>> message = "Give `top_percent`, `keep_water=True` or `column={'ghi': 'a b'}`; see `fit()`."
    >>> respell_options(message)
    "Give --top-percent, --keep-water or --column 'ghi=a b'; see 'ugsolar fit'."
    """
    return OPTION.sub(_spell_option, message)


def _spell_option(found: re.Match[str]) -> str:
    """Respell one option, with any value, or one function that a message names."""
    name, written_value, call_brackets = found.groups()
    if call_brackets:
        label = _labels().get(f"{name}()")
        return f"“{label}”" if label else f"'ugsolar {name.removeprefix('list_')}'"
    try:
        value = ast.literal_eval(written_value or "True")
    except (ValueError, SyntaxError):  # backticks in the user's own text
        return found.group()
    label = _labels().get(name)
    if value is True:
        return f"“{label}”" if label else flag(name)
    if isinstance(value, dict):
        (role_and_header,) = value.items()
        text = "=".join(role_and_header)
    else:
        text = str(value)
    return f"“{label}” as {text}" if label else f"{flag(name)} {shlex.quote(text)}"


def _labels() -> dict[str, str]:
    """Read the names that the program that runs us has for options and functions."""
    try:
        return dict(json.loads(os.environ.get("UGSOLAR_LABELS", "{}")))
    except (ValueError, TypeError):
        return {}
