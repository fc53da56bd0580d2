"""What every algorithm does: parameters to flags, one command, and its failure in words."""

from __future__ import annotations

import html
import tempfile
from pathlib import Path
from typing import ClassVar, NamedTuple

from qgis import core
from qgis.PyQt.QtGui import QIcon

from .. import toolkit
from ..child import Cancelled, Failure
from . import options
from .parameters import Option


class Call(NamedTuple):
    """One run of an algorithm. ``flags`` has those of its options, and takes more."""

    flags: list[str]
    parameters: dict
    context: core.QgsProcessingContext
    feedback: core.QgsProcessingFeedback
    scratch: Path

    def at(self, name: str) -> tuple[dict, str, core.QgsProcessingContext]:
        """The arguments of an algorithm's parameterAs… methods."""
        return self.parameters, name, self.context


class Algorithm(core.QgsProcessingAlgorithm):
    """A command that writes one file. Subclasses add inputs, or replace ``perform``."""

    command = title = summary = ""
    accepted: ClassVar[list[Option]] = []

    def name(self) -> str:
        return self.command.split()[-1]

    def displayName(self) -> str:
        return self.title

    def shortHelpString(self) -> str:
        return html.escape(self.summary, quote=False)

    def icon(self) -> QIcon:
        return QIcon(str(toolkit.HERE / "icon.svg"))

    def createInstance(self) -> Algorithm:
        return type(self)()

    def inputs(self) -> list[core.QgsProcessingParameterDefinition]:
        return []

    def destination(self) -> core.QgsProcessingDestinationParameter:
        raise NotImplementedError

    def initAlgorithm(self, config: dict | None = None) -> None:
        for each in (*self.inputs(), *(o.parameter() for o in self.accepted), self.destination()):
            self.addParameter(each)

    def processAlgorithm(
        self,
        parameters: dict,
        context: core.QgsProcessingContext,
        feedback: core.QgsProcessingFeedback,
    ) -> dict:
        try:
            with tempfile.TemporaryDirectory(prefix="ugsolar-") as folder:
                call = Call([], parameters, context, feedback, Path(folder))
                for option in self.accepted:
                    call.flags.extend(option.arguments(self, parameters, context, call.scratch))
                return self.perform(call)
        except Cancelled:
            return {}
        except Failure as failure:
            raise core.QgsProcessingException(str(failure)) from None

    def words(self, call: Call) -> list[str]:
        return self.command.split()

    def subject(self, call: Call) -> str:
        """The command's one argument that has no flag, if it has one."""
        if self.parameterDefinition("PLACE"):
            return self.parameterAsString(*call.at("PLACE")).strip()
        return self.parameterAsFile(*call.at("INPUT")) if self.parameterDefinition("INPUT") else ""

    def toolkit(self, call: Call, *flags: str) -> str:
        """Run the command, and have its messages name our fields in place of its flags."""
        titles = {**options.TITLES, **{o.name.lower(): o.title for o in self.accepted}}
        subject = self.subject(call)
        arguments = [*self.words(call), *call.flags, *flags, *["--", subject] * bool(subject)]
        return toolkit.run(arguments, call.feedback, titles)

    def perform(self, call: Call) -> dict:
        output = self.parameterAsFileOutput(*call.at("OUTPUT"))
        call.feedback.pushConsoleInfo(self.toolkit(call, f"--output={output}"))
        return {"OUTPUT": output}
