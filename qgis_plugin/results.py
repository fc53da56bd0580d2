"""A run's folder as a group of styled layers, and copying it elsewhere."""

from __future__ import annotations

import json
import re
import shutil
from pathlib import Path
from typing import Any

from qgis import core
from qgis.PyQt.QtCore import QTimer

from .child import Failure

# The custom properties that mark a run's group and its layers in a project.
FOLDER = "ugsolar/folder"
ROLE = "ugsolar/role"
# Each job's layers from top to bottom: the role, which is the file's stem, and the name to show.
# Each file has a .qml beside it, which QGIS applies when it opens the layer.
_LAYERS = {
    "map": {
        "towns": "Towns",
        "landmarks": "Landmarks",
        "outlines": "Outlines",
        "lakes": "Lakes",
        "concentrated": "Concentrated area",
        "contours": "Isodoses",
        "isodose_lines": "Isodoses",
        "districts": "Districts",
        "ground": "Surroundings",
        "shading": "Shading",
        "isodose_bands": "Bands",
    },
    "sites": {
        "plants": "Plants",
        "grid_substations": "Substations",
        "spurs": "Spurs",
        "towns": "Towns",
        "landmarks": "Landmarks",
        "networks": "Lines",
        "outlines": "Outlines",
        "lakes": "Lakes",
        "districts": "Districts",
        "zones": "Zones, by LCOE",
        "protected": "Protected areas",
        "concentrated": "Excluded",
        "ground": "Surroundings",
    },
}
_COMPARED_LETTERS = 30  # of a layer's name, which is cut short in the name of its copy


def read_record(folder: Path) -> dict[str, Any]:
    """Read a run's run.json. It is empty if that is gone, or the output was not a folder."""
    try:
        return json.loads((folder / "run.json").read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}


def file_names(folder: Path) -> list[str]:
    """List the files that a run wrote."""
    return [Path(name).name for name in read_record(folder).get("files", ())]


def file_of(layer: core.QgsMapLayer) -> Path:
    """Return a layer's file, without the options that follow it in the layer's source."""
    return Path(layer.source().split("|")[0])


def folder_of(layer: core.QgsMapLayer) -> Path:
    """Return the folder of a layer's run.

    It is taken from the layer, since a project and its results may have moved together.
    """
    return file_of(layer).parent


def files_open_in(project: core.QgsProject | None) -> set[Path]:
    """Return the local files that a project's layers hold open."""
    if project is None:
        return set()
    return {
        file_of(layer).resolve()
        for layer in project.mapLayers().values()
        if layer.providerType() in ("ogr", "gdal") and "://" not in layer.source()
    }


def title_of(run: dict[str, Any]) -> str:
    """Return a run's area and title. Early runs did not name their area."""
    return ": ".join(run[key] for key in ("area", "title") if key in run)


def load(folder: Path, project: core.QgsProject) -> None:
    """Add a run's layers at the top of the project, and hide earlier runs."""
    run = read_record(folder)
    root = project.layerTreeRoot()
    for earlier in root.findGroups():
        if earlier.customProperty(FOLDER):
            earlier.setItemVisibilityChecked(False)
            earlier.setExpanded(False)

    group_name = title_of(run)
    if root.findGroup(group_name):
        group_name += f" ({folder.name})"
    group = root.insertGroup(0, group_name)
    group.setCustomProperty(FOLDER, str(folder))

    names = _layer_names(folder, run)
    for role, name in names.items():
        layer = _open_layer(folder, role, name)
        if layer is None:
            continue
        layer.setCustomProperty(ROLE, role)
        project.addMapLayer(layer, False)
        is_under_shading = role == "isodose_bands" and "shading" in names
        group.addLayer(layer).setExpanded(not is_under_shading)


def _layer_names(folder: Path, run: dict[str, Any]) -> dict[str, str]:
    """Name the layers to load, by role."""
    names = dict(_LAYERS[run["job"]])
    written = file_names(folder)
    if "plants.geojson" in written:
        names["zones"] = "Eligible land"
    if "contours.geojson" in written:  # which holds the bands' edges too
        del names["isodose_lines"]
    if "colour_bar" not in run or f"{run['variable']}.tif" not in written:
        names.pop("shading", None)
    return names


def _open_layer(folder: Path, role: str, name: str) -> core.QgsMapLayer | None:
    """Open a run's layer, unless it has no file or no features."""
    if role == "shading":
        variable = read_record(folder)["variable"]
        raster = core.QgsRasterLayer(str(folder / f"{variable}.tif"), name)
        return raster if raster.isValid() else None
    if f"{role}.geojson" not in file_names(folder):
        return None
    layer = core.QgsVectorLayer(str(folder / f"{role}.geojson"), name, "ogr")
    layer.setReadOnly(True)
    return layer if layer.isValid() and layer.featureCount() != 0 else None


def is_input(layer: core.QgsMapLayer, run: dict[str, Any]) -> bool:
    """Tell whether a run read this layer: from its file, or from a copy named after it."""
    for run_input in run.get("inputs", ()):
        path = Path(run_input["path"])
        is_copy = path.suffix == ".geojson" and _letters(path.stem) == _letters(layer.name())
        if is_copy or path == file_of(layer):
            return True
    return False


def _letters(name: str) -> str:
    """Keep what a layer's name and that of its copy have in common."""
    return re.sub(r"[\W_]", "", name)[:_COMPARED_LETTERS]


def topmost_run(project: core.QgsProject) -> dict[str, core.QgsMapLayer]:
    """Return the layers of the topmost run in the project, by role. It is empty without a run."""
    for group in project.layerTreeRoot().findGroups():
        by_role = {}
        for node in group.findLayers():
            layer = node.layer()
            if layer is not None and layer.isValid():
                by_role[layer.customProperty(ROLE)] = layer
        if group.customProperty(FOLDER) and "districts" in by_role:
            return by_role
    return {}


def unused_folder(parent: Path, name: str) -> Path:
    """Return ``parent / name``, with a number added if that is taken."""
    path = parent / name
    number = 1
    while path.exists():
        number += 1
        path = parent / f"{name}-{number}"
    return path


def export(folder: Path, parent: Path) -> Path:
    """Copy a run's files into a new folder under ``parent``, and return that."""
    names = file_names(folder)
    if not names:
        raise Failure(f"The results in {folder} are gone. Run the map again.")
    target = unused_folder(parent, folder.name)
    try:
        target.mkdir(parents=True)
        for name in (*names, "run.json"):
            shutil.copyfile(folder / name, target / name)
    except OSError as error:
        shutil.rmtree(target, ignore_errors=True)
        raise Failure(f"Cannot export to {parent}: {error.strerror}.") from None
    return target


class _GroupLoader(core.QgsProcessingLayerPostProcessorInterface):
    """Swaps the one layer that Processing has loaded for its run's whole group.

    Processing adds layers singly and in no order, so one stands in for them all.
    """

    def postProcessLayer(
        self,
        layer: core.QgsMapLayer,
        context: core.QgsProcessingContext,
        feedback: core.QgsProcessingFeedback,
    ) -> None:
        project = context.project()
        stand_in_id = layer.id()
        folder = folder_of(layer)

        def swap() -> None:
            project.removeMapLayer(stand_in_id)
            load(folder, project)

        QTimer.singleShot(0, swap)


_group_loaders: list[_GroupLoader] = []  # kept alive here, as QGIS holds no Python reference


def load_on_completion(folder: Path, context: core.QgsProcessingContext) -> None:
    """Have the toolbox load a map's or a siting run's layers when it finishes."""
    job = read_record(folder).get("job")
    has_layers = job in _LAYERS and "districts.geojson" in file_names(folder)
    if context.project() is None or not has_layers:
        return
    loader = _GroupLoader()
    _group_loaders.append(loader)
    details = core.QgsProcessingContext.LayerDetails("Districts", context.project(), "DISTRICTS")
    details.setPostProcessor(loader)
    context.addLayerToLoadOnCompletion(str(folder / "districts.geojson"), details)
