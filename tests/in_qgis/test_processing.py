"""The Processing algorithms, and how their outputs load."""

import json
from pathlib import Path

import pytest
from driving import command_line, layers, memory_layer, project, rows_of, wait
from qgis import core
from qgis.utils import iface


def test_algorithms_chain_in_a_model(panel, tmp_path):
    import processing

    model = core.QgsProcessingModelAlgorithm("chain")
    source = core.QgsProcessingModelChildParameterSource
    steps = {
        "ugsolar:map": {"OUTPUT": str(tmp_path / "m"), "DISTRICT": "Gulu, Lira"},
        "native:centroids": {"INPUT": ("ugsolar:map", "DISTRICTS")},
        "ugsolar:point": {
            "INPUT": ("native:centroids", "OUTPUT"),
            "OUTPUT": str(tmp_path / "p.gpkg"),
        },
    }
    for name, inputs in steps.items():
        step = core.QgsProcessingModelChildAlgorithm(name)
        step.setChildId(name)
        for key, value in inputs.items():
            given = (
                source.fromChildOutput(*value)
                if isinstance(value, tuple)
                else source.fromStaticValue(value)
            )
            step.addParameterSources(key, [given])
        model.addChildAlgorithm(step)
    output = core.QgsProcessingModelOutput("out")
    output.setChildOutputName("OUTPUT")
    model.childAlgorithm("ugsolar:point").setModelOutputs({"out": output})
    model.updateDestinationParameters()
    (name,) = [parameter.name() for parameter in model.destinationParameterDefinitions()]
    processing.run(model, {name: str(tmp_path / "p.gpkg")})
    points = list(core.QgsVectorLayer(str(tmp_path / "p.gpkg")).getFeatures())
    assert sorted(point["solar_district"] for point in points) == ["Gulu", "Lira"]
    assert all(point["spp"] == pytest.approx(point["mean"], rel=0.02) for point in points)


def test_the_toolbox_loads_one_group(panel, tmp_path):
    import processing

    processing.runAndLoadResults("ugsolar:map", {"OUTPUT": str(tmp_path / "m"), "DISTRICT": "Gulu"})
    wait(lambda: project.layerTreeRoot().findGroups())
    assert list(layers()) == [
        *("Towns", "Outlines", "Concentrated area", "Isodoses", "Districts"),
        *("Surroundings", "Shading", "Bands"),
    ]
    assert len(project.mapLayers()) == 8


def test_a_second_run_leaves_the_open_files_of_the_first_alone(panel, tmp_path):
    import processing

    asked = {"OUTPUT": str(tmp_path / "m"), "DISTRICT": "Gulu"}
    processing.runAndLoadResults("ugsolar:map", dict(asked))
    wait(lambda: project.layerTreeRoot().findGroups())
    before, feedback = (tmp_path / "m/districts.geojson").stat(), core.QgsProcessingFeedback()
    second = processing.run("ugsolar:map", {**asked, "DISTRICT": "Lira"}, feedback=feedback)
    assert (tmp_path / "m/districts.geojson").stat().st_ino == before.st_ino
    assert second["OUTPUT"] == str(tmp_path / "m-2") and second["OUTPUT"] in feedback.textLog()
    project.clear()
    assert processing.run("ugsolar:map", dict(asked))["OUTPUT"] == str(tmp_path / "m")


def test_batch_mode_finishes_and_names_its_groups_apart(panel, tmp_path, monkeypatch):
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog

    algorithm = core.QgsApplication.processingRegistry().createAlgorithmById("ugsolar:map")
    dialog = BatchAlgorithmDialog(algorithm, iface.mainWindow())
    dialog.mainWidget().checkLoadLayersOnCompletion.setChecked(True)
    rows = [
        {"DISTRICT": name, "OUTPUT": str(tmp_path / str(i))}
        for i, name in enumerate(("Gulu", "Lira", "Lira"))
    ]
    monkeypatch.setattr(dialog.mainWidget(), "batchRowCount", lambda: len(rows))
    monkeypatch.setattr(
        dialog.mainWidget(), "parametersForRow", lambda row, *_, **__: (rows[row], True)
    )
    dialog.show()
    dialog.runAlgorithm()
    wait(lambda: len(project.layerTreeRoot().findGroups()) == 3)
    names = [group.name() for group in project.layerTreeRoot().findGroups()]
    assert [name[:4] for name in names] == ["Lira", "Lira", "Gulu"] and len(set(names)) == 3
    dialog.close()


def test_the_rasters_are_outputs(panel, tmp_path):
    import processing

    asked = {"OUTPUT": str(tmp_path / "m"), "REGION": [12], "VARIABLE": 5, "FORMAT": [0]}
    made = processing.run("ugsolar:map", asked)
    assert made["VALUES"] == made["PV"] and (tmp_path / "m/isodoses.gpkg").exists()
    zones = {"INPUT": made["DISTRICTS"], "STATISTICS": [2], "RASTER_BAND": 1, "OUTPUT": "memory:"}
    means = processing.run("native:zonalstatisticsfb", {**zones, "INPUT_RASTER": made["VALUES"]})
    found = {
        zone["district"]: zone["_mean"] / zone["mean"] for zone in means["OUTPUT"].getFeatures()
    }
    assert "Moroto" in found and list(found.values()) == pytest.approx([1] * len(found), rel=1e-3)


@pytest.mark.parametrize("model", ["calibrated", "mubiru"])
def test_a_crs_for_other_inputs_does_not_move_a_layers_points(panel, model):
    import processing

    layer = memory_layer("Point", "places", {"A": "POINT(34.3 1.1)"}, "EPSG:32636")
    asked = {"INPUT": layer, "MODEL": model, "CRS": "EPSG:4210", "OUTPUT": "memory:"}
    (found,) = processing.run("ugsolar:point", asked)["OUTPUT"].getFeatures()
    flags = "--lat=1.1", "--lon=34.3", f"--model={model}", "--format=json"
    assert found["ghi"] == pytest.approx(json.loads(command_line("point", *flags))[0]["ghi"])


def test_places_come_from_a_table_too_and_only_one_way_at_a_time(panel, tmp_path):
    import processing

    (tmp_path / "t.csv").write_text("Facility,town,load Wh\nA,Gulu,5000\nB,Mbale,2000\n")
    asked = {"SITES": str(tmp_path / "t.csv"), "OUTPUT": "memory:"}
    sized = list(processing.run("ugsolar:size", asked)["OUTPUT"].getFeatures())
    assert [(f["district"], f["load_kwh"]) for f in sized] == [("Gulu", 5), ("Mbale", 2)]
    assert sized[0].geometry().asPoint().y() == pytest.approx(2.77, abs=0.02)
    with pytest.raises(core.QgsProcessingException, match="only one of"):
        processing.run("ugsolar:point", {**asked, "PLACE": "Lira"})


def test_a_message_names_the_field_and_not_a_flag(panel, tmp_path):
    import processing

    with pytest.raises(core.QgsProcessingException, match="“Panel tilt” must be a number"):
        processing.run("ugsolar:map", {"OUTPUT": str(tmp_path / "m"), "TILT": 100})


def test_fit_validate_and_reproduce(panel, tmp_path):
    import processing

    table = tmp_path / "station é.csv"
    lines = (f"{m},{m / 15},{0.2 + 0.5 * m / 15}\n" for m in range(1, 13))
    table.write_text("month,rsh,kt\n" + "".join(lines))
    common = {"INPUT": str(table), "LAT": 1.0}
    fitted = processing.run("ugsolar:fit", {**common, "OUTPUT": str(tmp_path / "m.json")})["OUTPUT"]
    assert json.loads(Path(fitted).read_bytes())["coefficients"]["rsh"] == pytest.approx(0.5)
    tested = processing.run(
        "ugsolar:validate", {**common, "MODEL": f"fao,{fitted}", "OUTPUT": str(tmp_path / "v")}
    )
    assert [float(row["rmse"]) < 1e-6 for row in rows_of(tested["METRICS"])] == [False, True]
    paper = processing.run("ugsolar:reproduce", {"OUTPUT": str(tmp_path / "r")})
    assert len(rows_of(paper["TABLE3"])) == 20
    models = processing.run("ugsolar:models", {"OUTPUT": str(tmp_path / "models.csv")})
    assert rows_of(models["OUTPUT"])[0]["name"] == "calibrated"
    provider = core.QgsApplication.processingRegistry().providerById("ugsolar")
    assert all(len(algorithm.shortHelpString()) > 80 for algorithm in provider.algorithms())


def test_a_geopackage_opens_styled(tmp_path):
    command_line("map", "-o", tmp_path / "g", "--district=Gulu", "--format=gpkg")
    layer = core.QgsVectorLayer(f"{tmp_path}/g/isodoses.gpkg|layername=isodose_bands")
    assert len(layer.renderer().ranges()) == 8
