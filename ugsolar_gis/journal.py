"""The record that a job keeps as it runs: its warnings, and how it read each input."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ugsolar_gis.errors import join_briefly
from ugsolar_gis.notes import Reading

# How many used and unused parts a brief reading names.
_BRIEF_USES = 3
_BRIEF_UNUSED = 3


class Use(NamedTuple):
    """What one ``part`` of an input, such as a column, was taken for. None is the whole input."""

    part: str | None
    meaning: str
    unit: str | None = None

    def in_words(self) -> str:
        """Word it as in "'kWh' as the load, in kWh a day"."""
        subject = "" if self.part is None else f"'{self.part}' "
        unit = "" if self.unit is None else f", in {self.unit}"
        return f"{subject}as {self.meaning}{unit}"


@dataclass
class Journal:
    """A job's warnings and, by the name of each input, its parts and the uses made of them."""

    warnings: list[str] = field(default_factory=list)
    uses: dict[str, list[Use]] = field(default_factory=dict)
    parts: dict[str, list[str]] = field(default_factory=dict)

    def readings(self) -> list[Reading]:
        """Say for each input what was taken for what, and which parts were left unused."""
        # Inputs with units come first, as the terminal may have no room for the rest.
        sources = sorted(self.uses, key=self._lacks_units)
        return [_make_reading(name, self.uses[name], self.parts.get(name, [])) for name in sources]

    def _lacks_units(self, source: str) -> bool:
        return not any(use.unit for use in self.uses[source])


def _make_reading(source: str, uses: list[Use], parts: list[str]) -> Reading:
    """Make the note on how one input was read, with its ``uses`` and its unused ``parts``."""
    # The whole input comes first, then the parts that have units, since those decide the numbers.
    uses = sorted(uses, key=lambda use: (use.part is not None, use.unit is None))
    used = {use.part for use in uses}
    unused = [f"'{part}'" for part in parts if part not in used]
    brief = _sentence(source, uses[:_BRIEF_USES], join_briefly(unused, _BRIEF_UNUSED))
    reading = Reading(_sentence(source, uses, ", ".join(unused)), brief)
    reading.gist = f"{source} {uses[0].in_words()}"
    return reading


def _sentence(source: str, uses: list[Use], unused: str) -> str:
    start = f"Read {source}" if uses[0].part is None else f"Read {source}:"
    taken = "; ".join(use.in_words() for use in uses)
    return f"{start} {taken}. Not used: {unused}." if unused else f"{start} {taken}."
