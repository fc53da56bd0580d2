"""The panel's choice between the bundled districts and the official ones, for every tab."""

from __future__ import annotations

from qgis.PyQt import QtWidgets

from .. import toolkit, widgets
from ..child import Failure

_BUNDLED = "bundled"
_OFFICIAL = "official"


class BorderChoice(QtWidgets.QWidget):
    """A list of the two sets of borders, beside the button that downloads the official one."""

    def __init__(self) -> None:
        super().__init__()
        self.choice = widgets.Choice(
            {_BUNDLED: "Bundled, approximate", _OFFICIAL: "Official, UBOS 2020"}
        )
        self.choice.setToolTip("The districts that every tab uses.")
        self.download = QtWidgets.QPushButton()
        self.download.setToolTip(
            "Download the 135 UBOS / OCHA districts of 2020, and use them from now on."
        )
        self.remembered = {"borders": self.choice}

        layout = QtWidgets.QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.choice, 1)
        layout.addWidget(self.download)

    def refresh(self) -> None:
        """Word the button by whether the file is there."""
        is_here = toolkit.official_borders_file().is_file()
        self.download.setText("Get again" if is_here else "Get official")

    def download_parameters(self) -> dict[str, object]:
        """Return the parameters of the algorithm that downloads the official borders."""
        file = toolkit.official_borders_file()
        return {"OUTPUT": str(file), "REFRESH": file.is_file()}

    def choose_official(self) -> None:
        """Use the official borders from now on."""
        self.choice.setValue(_OFFICIAL)

    def parameters(self) -> dict[str, object]:
        """Return what makes an algorithm use the chosen borders.

        A missing file is refused, since the bundled borders would give other numbers unnoticed.
        """
        if self.choice.value() == _BUNDLED:
            return {}
        file = toolkit.official_borders_file()
        if not file.is_file():
            self.refresh()
            raise Failure(
                "The official borders are not on this computer. Press “Get official”, or set "
                "“Borders” to the bundled ones."
            )
        return {"BOUNDARIES": str(file)}
