"""What every public result shares. Writers and figures are slow to load, so they load on use."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from ugsolar_gis.errors import UgsolarError, join_briefly, match_name
from ugsolar_gis.notes import as_plain_text
from ugsolar_gis.outputs.files.run_description import Run


class Glance(NamedTuple):
    """What a result shows of itself at a prompt or in a notebook."""

    title: str
    table: pd.DataFrame
    remarks: list[str]


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """The base of the public results. Each keeps its job's own result as ``_job``."""

    _run: Run

    @property
    def warnings(self) -> list[str]:
        """The cautions issued while it was made."""
        return self._run.journal.warnings

    def __post_init__(self) -> None:
        # Users get notes as plain text. The class is frozen, so they are set through vars().
        if "findings" in vars(self):
            vars(self)["findings"] = as_plain_text(vars(self)["findings"])
        if "notes" in vars(self):
            vars(self)["notes"] = as_plain_text(self._notes_with_kinds())

    def _notes_with_kinds(self) -> list[str]:
        """List how the inputs were read, then any notes of the job."""
        job_notes = getattr(vars(self)["_job"], "notes", [])
        return [*self._run.journal.readings(), *job_notes]

    def _glance(self) -> Glance:
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._glance().title}>"

    def _repr_html_(self) -> str:
        from ugsolar_gis.outputs.pages.summary import summary_html

        glance = self._glance()
        remarks = [*glance.remarks, *self.warnings]
        public_names = ", ".join(name for name in dir(self) if not name.startswith("_"))
        return summary_html(glance.title, glance.table, remarks, public_names)


def public_fields(job_result: object, tables: type) -> dict[str, Any]:
    """Pick from a job's result the fields that users see.

    Those are the fields of the dataclass ``tables``, which both that result and ours extend.
    """
    return {name: getattr(job_result, name) for name in tables.__annotations__}


def check_formats(
    formats: str | Iterable[str], known: tuple[str, ...], kinds: frozenset[str]
) -> set[str]:
    """Check the extra formats that are to be saved beside ``kinds`` of output, and return them."""
    names = formats.split(",") if isinstance(formats, str) else formats
    chosen = {
        match_name(name, known, f"`format` (choose from {join_briefly(known)})") for name in names
    }
    if "gpkg" in chosen and "vectors" not in kinds:
        raise UgsolarError("`format='gpkg'` holds the vectors. Add them to `only`.")
    return chosen
