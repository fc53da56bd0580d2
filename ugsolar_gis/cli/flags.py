"""Make a command's flags from the declared options, and its keywords from what was typed."""

import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from inspect import Parameter
from math import isnan
from typing import Annotated, Any

import typer

from ugsolar_gis.cli.spelling import flag, respelt
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.options.declaring import REQUIRED, Group, Option, declared

Command = Callable[..., None]
_HEMISPHERES = {"lat": "NS", "lon": "EW"}


def with_flags(group: type[Group]) -> Callable[[Command], Command]:
    """Give a command one flag for each of a group's options, in place of its ``**given``."""

    def decorate(command: Command) -> Command:
        *own, _ = inspect.signature(command).parameters.values()
        own = [each.replace(kind=each.KEYWORD_ONLY) for each in own]
        parameters = [*own, *map(_parameter, declared(group))]
        vars(command)["__signature__"] = inspect.Signature(parameters)
        command.__annotations__ = {each.name: each.annotation for each in parameters}
        return command

    return decorate


def _parameter(option: Option) -> Parameter:
    kind = str if option.name in _HEMISPHERES else option.kind
    text = respelt(option.described()) + " Repeatable." * option.repeatable
    if option.default is REQUIRED:
        about, usual = typer.Argument(metavar=option.metavar, help=text), option.default
    elif option.name == "place":
        about, usual = typer.Argument(metavar="PLACE", help=text, show_default=False), None
    else:
        about = typer.Option(
            flag(option.name),
            help=text,
            metavar=None if kind is bool else option.metavar,
            show_default=False,
            parser=_percentage if option.unit == "%" else None,
        )
        usual = False if kind is bool else None
    typed: Any = Annotated  # made at run time, so no type checker can follow it
    annotation = typed[list[str] if option.repeatable or option.name == "place" else kind, about]
    return Parameter(option.name, Parameter.KEYWORD_ONLY, default=usual, annotation=annotation)


def _percentage(text: str) -> float:
    """Read a number that may end in a percent sign."""
    try:
        return float(text.strip().removesuffix("%"))
    except ValueError:
        raise typer.BadParameter(f"'{text}' is not a percentage. Write it as 40 or 40%.") from None


def keywords(typed: Mapping[str, Any]) -> dict[str, Any]:
    """The flags that were given, as a job's keywords."""
    given = {name: value for name, value in typed.items() if value is not None}
    if words := given.pop("place", None):  # so that Fort Portal needs no quotes
        given["place"] = " ".join(words)
    if "column" in given:
        if not all("=" in pair for pair in given["column"]):
            raise UgsolarError("Write --column as ROLE=HEADER, for example --column ghi=Radiation.")
        given["column"] = dict(pair.split("=", 1) for pair in given["column"])
    return given | {axis: _angle(given[axis], axis) for axis in _HEMISPHERES if axis in given}


def _angle(text: str, axis: str) -> float:
    from ugsolar_gis.inputs.values import coordinate

    positive, negative = _HEMISPHERES[axis][0], _HEMISPHERES[axis][1]
    with suppress(ValueError):
        if not isnan(angle := coordinate(text, positive, negative)):
            return angle
    raise UgsolarError(f"`{axis}` '{text}' is not an angle. Write it as 2.25 or 2°15'{positive}.")
