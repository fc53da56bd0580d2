"""The dock panel: its tabs, and the algorithms that their buttons run."""

from __future__ import annotations

import datetime
import html
from pathlib import Path
from typing import Callable

from qgis import core, gui
from qgis.PyQt import QtWidgets
from qgis.PyQt.QtCore import QStandardPaths, QTimer, QUrl
from qgis.PyQt.QtGui import QDesktopServices

from .. import results, widgets
from ..algorithms import options
from ..child import Failure
from ..jobs import Finished, Runner
from ..setup.dialog import SetupDialog
from ..setup.notice import Notice
from . import memory
from .borders import BorderChoice
from .map_form import MapForm
from .place_form import PlaceForm
from .printing.page import make_layout
from .ranking import Ranking
from .sites_form import SitesForm
from .size_form import SizeForm

TITLE = "Uganda Solar"
Level = core.Qgis.MessageLevel
_MESSAGE_SECONDS = 15
_UNTIL_CLOSED = 0  # as a message's duration


class Panel(gui.QgsDockWidget):
    """The tabs, over one button that runs whichever is open. A tab's ``action`` is its text."""

    def __init__(self, iface: gui.QgisInterface) -> None:
        super().__init__(TITLE)
        self.setObjectName("UgandaSolarPanel")
        self.iface = iface
        self.runner = Runner()
        self.setup = SetupDialog(self)
        self._make_tabs()
        self._lay_out()
        self._connect_buttons()
        self._connect_runner()
        self._connect_project()
        self._restore_choices()
        self.notice.check()

    def shut_down(self) -> None:
        """Store the choices, and undo everything that reaches outside the panel."""
        self._save_choices()
        for runner in (self.runner, self.setup.runner, self.notice.runner):
            runner.stop()
        project = core.QgsProject.instance()
        project.readProject.disconnect(self._restore_choices)
        project.layersAdded.disconnect(self._refresh_soon)
        project.layersRemoved.disconnect(self._refresh_soon)
        self._refresh_timer.stop()
        self.place.shut_down()
        self.setup.close()

    # Building the panel

    def _make_tabs(self) -> None:
        self.borders = BorderChoice()
        self.map = MapForm(self.borders)
        self.sites = SitesForm(self.map)
        self.ranking = Ranking(self.iface.mapCanvas())
        self.place = PlaceForm(self.iface.mapCanvas())
        self.sizing = SizeForm(self.place)
        self.tabs = QtWidgets.QTabWidget()
        self.tabs.addTab(self.map, "Map")
        self.tabs.addTab(self.sites, "Sites")
        self.tabs.addTab(self.ranking, "Results")
        self.tabs.addTab(self.place, "Place")
        self.tabs.addTab(self.sizing, "Off-grid")

    def _lay_out(self) -> None:
        self.notice = Notice(self.setup)
        self.run = QtWidgets.QPushButton()
        self.run.setStyleSheet("font-weight: bold; padding: 5px")
        self.bar = QtWidgets.QProgressBar()
        self.cancel = widgets.button("Cancel")
        self._progress_row = widgets.row(self.bar, self.cancel)
        self.folder = widgets.folder_box("Beside the project, or in Documents")
        self.folder.setToolTip("Where each run's folder is saved.")
        self.configure = widgets.button("Set up…")
        foot = widgets.form(
            [("Borders", self.borders), ("Save in", widgets.row(self.folder, self.configure))]
        )
        body = QtWidgets.QWidget()
        body.setLayout(widgets.column(self.notice, self.tabs, self.run, self._progress_row, foot))
        body.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 50))
        self.setWidget(body)

    def _connect_buttons(self) -> None:
        for signal, action in (
            (self.run.clicked, self._run_open_tab),
            (self.place.values_wanted, self._run_place),
            (self.place.brief.clicked, self._write_brief),
            (self.place.hours.clicked, self._write_hours),
            (self.sizing.workbook.clicked, self._open_workbook),
            (self.sites.download.clicked, self._download_data),
            (self.borders.download.clicked, self._download_borders),
            (self.ranking.print.clicked, self._open_print_layout),
            (self.ranking.report.clicked, self._open_report),
            (self.ranking.export.clicked, self._export),
        ):
            signal.connect(self._as_slot(action))
        self.cancel.clicked.connect(self.runner.cancel)
        self.configure.clicked.connect(self.setup.show)
        self.tabs.currentChanged.connect(self._refresh)
        self.notice.changed.connect(self._refresh)

    def _as_slot(self, action: Callable[[], None]) -> Callable[..., None]:
        """Wrap an action so that it first stores the choices, and shows a failure as a message."""

        def slot(*_: object) -> None:
            try:
                self._save_choices()
                action()
            except Failure as failure:
                self.runner.failed.emit(str(failure))

        return slot

    def _connect_runner(self) -> None:
        self.runner.busy_changed.connect(self._refresh)
        self.runner.busy_changed.connect(self.bar.reset)
        self.runner.stage_changed.connect(self._show_stage)
        self.runner.progress_changed.connect(lambda percent: self.bar.setValue(int(percent)))
        self.runner.failed.connect(lambda text: self._show_message(text, Level.Critical))
        self.runner.warned.connect(self._show_warnings)

    def _connect_project(self) -> None:
        self._refresh_timer = QTimer(self)
        self._refresh_timer.setSingleShot(True)
        self._refresh_timer.timeout.connect(self._refresh)
        project = core.QgsProject.instance()
        project.readProject.connect(self._restore_choices)
        project.layersAdded.connect(self._refresh_soon)
        project.layersRemoved.connect(self._refresh_soon)

    # Keeping it up to date

    def _remembered_widgets(self) -> dict[str, QtWidgets.QWidget]:
        """Return every widget whose value is stored, by its name in the settings."""
        remembered = {"folder": self.folder}
        for part in (self.map, self.sites, self.place, self.sizing, self.borders):
            remembered.update(part.remembered)
        return remembered

    def _save_choices(self) -> None:
        memory.save(self._remembered_widgets())

    def _restore_choices(self, *_: object) -> None:
        memory.restore(self._remembered_widgets())
        self._refresh()

    def _refresh_soon(self, *_: object) -> None:
        """Refresh once the layer tree has caught up with the project."""
        self._refresh_timer.start(0)

    def _refresh(self, *_: object) -> None:
        is_busy = self.runner.is_busy()
        action = self.tabs.currentWidget().action
        self.run.setText(action or "")
        self.run.setVisible(action is not None and not is_busy)
        self._progress_row.setVisible(is_busy)
        can_start = self.notice.is_installed and not is_busy
        for button in (
            self.run,
            self.place.brief,
            self.place.hours,
            self.sites.download,
            self.borders.download,
        ):
            button.setEnabled(can_start)
        for part in (self.sites, self.sizing, self.ranking, self.borders):
            part.refresh()

    def _show_stage(self, stage: str) -> None:
        self.bar.setFormat(stage)
        self.bar.setValue(0)

    def _show_message(
        self, text: str, level: core.Qgis.MessageLevel, more: str | None = None
    ) -> None:
        """Put a message in QGIS's bar, with any ``more`` behind a button."""
        texts = [html.escape(part, quote=False) for part in (text, more) if part]
        seconds = _UNTIL_CLOSED if level == Level.Critical else _MESSAGE_SECONDS
        self.iface.messageBar().pushMessage(TITLE, *texts, level, seconds)

    def _show_warnings(self, warnings: list[str]) -> None:
        if warnings:
            first, *others = warnings
            self._show_message(first, Level.Warning, more="\n\n".join(others))

    # Where results go

    def _results_home(self) -> Path:
        """Return the folder under which runs are saved."""
        if self.folder.filePath():
            return Path(self.folder.filePath())
        documents = QStandardPaths.writableLocation(
            QStandardPaths.StandardLocation.DocumentsLocation
        )
        return Path(core.QgsProject.instance().homePath() or documents or Path.home()) / "ugsolar"

    def _new_folder(self, job: str) -> Path:
        """Name a lasting folder of the run's own, so that open layers are never overwritten."""
        name = f"{job}-{datetime.datetime.now():%Y%m%d-%H%M%S}"
        return results.unused_folder(self._results_home(), name)

    # What the buttons do

    def _run_open_tab(self) -> None:
        tab = self.tabs.currentWidget()
        if tab is self.place:
            self._run_place()
        elif tab is self.sizing:
            self._run_sizing()
        else:
            job = "map" if tab is self.map else "sites"
            parameters = {**tab.parameters(), "OUTPUT": str(self._new_folder(job))}
            self.runner.run_algorithm(job, parameters, self._show_run)

    def _show_run(self, finished: Finished) -> None:
        results.load(Path(finished.outputs["OUTPUT"]), core.QgsProject.instance())
        self.tabs.setCurrentWidget(self.ranking)
        self.ranking.refresh()
        self.iface.layerTreeCanvasBridge().setCanvasLayers()  # or it zooms out later, over ours
        self.ranking.zoom_to_all()

    def _place_parameters(self) -> dict[str, object]:
        return {
            **self.place.parameters(),
            **self.map.yield_parameters(),
            **self.borders.parameters(),
        }

    def _run_place(self) -> None:
        self.tabs.setCurrentWidget(self.place)
        self.place.clear()
        if self.runner.is_busy():
            raise Failure("Another job is running. Wait for it, then press Show values.")
        parameters = {**self._place_parameters(), "MONTHLY": True, "OUTPUT": "memory:"}
        self.runner.run_algorithm("point", parameters, self.place.show_values)

    def _run_sizing(self) -> None:
        parameters = {**self.sizing.parameters(), **self.borders.parameters()}
        if not parameters["WEATHER"]:
            parameters.update(self.map.source_parameters())
        folder = self._new_folder("size")
        parameters["OUTPUT"] = str(folder / "systems.gpkg")
        parameters["WORKBOOK"] = str(folder / "systems.xlsx")
        self.runner.run_algorithm("size", parameters, self.sizing.show_sizes)

    def _write_brief(self) -> None:
        parameters = self._place_parameters()
        if "RASTER" in parameters:
            raise Failure("A brief is made from a model. On the Map tab, set “Values” to Model.")
        parameters["OUTPUT"] = str(self._new_folder("brief"))
        self.runner.run_algorithm(
            "brief", parameters, lambda finished: self._open_file(finished.outputs["BRIEF"])
        )

    def _write_hours(self) -> None:
        parameters = self._place_parameters()
        parameters["OUTPUT"] = str(self._new_folder("hourly") / "generated_hours.csv")
        self.runner.run_algorithm(
            "hourly", parameters, lambda finished: self._open_file(finished.outputs["OUTPUT"])
        )

    def _download_data(self) -> None:
        """Fill the data folder. It is shown from the start, since a second press goes on in it."""
        parameters = self.map.area_parameters()
        if "BOUNDARIES" in parameters:
            raise Failure("Data comes by region or district. Choose those that hold your layer.")
        if not self.sites.data.filePath():
            self.sites.data.setFilePath(str(self._results_home() / "data"))
        parameters["DATASET"] = list(options.DATASETS).index("all")
        parameters["OUTPUT"] = self.sites.data.filePath()
        message = f"The data of {self.map.area_name()} is here. Press Find sites."
        self.runner.run_algorithm(
            "fetch", parameters, lambda _: self._show_message(message, Level.Success)
        )

    def _download_borders(self) -> None:
        parameters = self.borders.download_parameters()
        self.runner.run_algorithm("boundaries", parameters, self._use_official_borders)

    def _use_official_borders(self, _: Finished) -> None:
        self.borders.choose_official()
        self._save_choices()
        self._show_message("Every tab now uses the official borders.", Level.Success)

    def _open_print_layout(self) -> None:
        self.iface.openLayoutDesigner(make_layout(core.QgsProject.instance()))

    def _open_report(self) -> None:
        self._open_file(str(results.folder_of(self.ranking.layer()) / "report.html"))

    def _open_workbook(self) -> None:
        if self.sizing.workbook_path is not None:
            self._open_file(self.sizing.workbook_path)

    def _open_file(self, path: str) -> None:
        if not Path(path).is_file():
            raise Failure(f"{path} is gone. Run it again.")
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
            self._show_message(f"No program here opens it, but it is saved as {path}", Level.Info)

    def _export(self) -> None:
        parent = QtWidgets.QFileDialog.getExistingDirectory(self, "Export the results to")
        if parent:
            target = results.export(results.folder_of(self.ranking.layer()), Path(parent))
            self._show_message(f"Exported to {target}", Level.Success)
