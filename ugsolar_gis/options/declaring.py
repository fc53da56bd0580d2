"""What an option is, and the frozen groups that check their values when they are made."""

import dataclasses
from typing import Any, NamedTuple, TypeVar, dataclass_transform

from ugsolar_gis.errors import check_exclusive, check_range, choose

REQUIRED = dataclasses.MISSING


class Option(NamedTuple):
    """``otherwise`` says what is done when a value is None. The field gives the last three."""

    help: str
    metavar: str
    unit: str
    otherwise: str
    within: tuple[float, float] | None
    choices: tuple[str, ...]
    excludes: tuple[str, ...]
    repeatable: bool
    name: str = ""
    annotation: str = ""
    default: object = None

    @property
    def kind(self) -> type:
        """The type that the annotation starts with, or text."""
        return {"float": float, "int": int, "bool": bool}.get(self.annotation.split()[0], str)

    def described(self) -> str:
        """Its help, choices, unit and default."""
        choices = f": {', '.join(self.choices)}" if self.choices else ""
        unit = f", in {self.unit}" if self.unit else ""
        usual = self.default
        shown = self.otherwise or (f"{usual:,g}" if isinstance(usual, float) else usual)
        default = f" Default: {shown}." if isinstance(shown, str) else ""
        return f"{self.help}{choices}{unit}.{default}"


def option(
    help: str,
    metavar: str = "X",
    *,
    unit: str = "",
    default: object = None,
    otherwise: str = "",
    within: tuple[float, float] | None = None,
    choices: tuple[str, ...] = (),
    excludes: tuple[str, ...] = (),
    repeatable: bool = False,
) -> Any:
    """A field of a group."""
    about = Option(help, metavar, unit, otherwise, within, choices, excludes, repeatable)
    return dataclasses.field(default=default, metadata={"option": about})


Part = TypeVar("Part", bound="Group")


@dataclass_transform(frozen_default=True, kw_only_default=True)
class Group:
    """Options that belong together. A job's options inherit from the groups that it takes."""

    def __init_subclass__(cls, kw_only: bool = True) -> None:
        dataclasses.dataclass(cls, frozen=True, kw_only=kw_only, eq=False, repr=False)

    def __post_init__(self) -> None:
        for each in declared(type(self)):
            value = getattr(self, each.name)
            if value is None:
                value = None if each.default is REQUIRED else each.default
            elif each.choices:
                value = choose(value, each.choices, f"`{each.name}`")
            elif each.within:
                check_range(value, *each.within, f"`{each.name}`", whole=each.kind is int)
                value = int(value) if each.kind is int else value
            object.__setattr__(self, each.name, value)
            check_exclusive(**{name: getattr(self, name) for name in (*each.excludes, each.name)})

    def given(self) -> dict[str, object]:
        values = {each.name: getattr(self, each.name) for each in declared(type(self))}
        return {name: value for name, value in values.items() if value is not None}

    def only(self, group: type[Part]) -> Part:
        """One inherited group by itself, free of the inputs that the others may hold."""
        return group(**{each.name: getattr(self, each.name) for each in declared(group)})


def declared(group: type[Group]) -> list[Option]:
    """A group's options: its own, then those of its bases from left to right."""
    fields = vars(group)["__dataclass_fields__"]
    names = (name for base in group.__mro__ for name in getattr(base, "__annotations__", ()))
    return [
        field.metadata["option"]._replace(name=name, annotation=field.type, default=field.default)
        for name in dict.fromkeys(names)
        if (field := fields.get(name))
    ]
