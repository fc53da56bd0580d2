"""A model as a resource."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ugsolar_gis.bundle import REGIONS
from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.feedback import warn
from ugsolar_gis.geo.frame import Frame, Patch, Window
from ugsolar_gis.geo.polygons import EMPTY, subtract
from ugsolar_gis.models import chain
from ugsolar_gis.models.calibrated import ATLAS
from ugsolar_gis.models.chain import ALL_REGIONS, Model, Places, Sky
from ugsolar_gis.notes import Caution, Method
from ugsolar_gis.options.groups import DEFAULT_RESOLUTION, Panel
from ugsolar_gis.resources.about import About
from ugsolar_gis.resources.regions import model_pieces, model_regions, outside_error
from ugsolar_gis.solar.periods import ANNUAL, Period


@dataclass(frozen=True)
class ModelResource:
    """A model, on cells of ``resolution`` degrees. ``Resource`` describes the members."""

    model: Model
    panel: Panel
    resolution: float = DEFAULT_RESOLUTION

    has_all_months = True
    variables = ("spp", "ghi", "kt", "rsh", "pv")
    usual_period = ANNUAL

    @property
    def about(self) -> About:
        model = self.model
        note_kind = Method if model.caution is None else Caution
        return About(
            name=model.name,
            label=f"{model.name} model",
            credit=model.source,
            notes=tuple(note_kind(note, model.caution) for note in model.notes),
            error=model.error,
            seasonal_error=model.seasonal_error,
            error_source=model.error_source,
            rough_error=model.rough_error,
            detail_km=model.detail_km,
            follows_atlas=model.fitted_to == ATLAS and not model.takes,
        )

    @property
    def own_error(self) -> float:
        return self.model.error or np.nan

    @property
    def takes(self) -> tuple[str, ...]:
        return self.model.takes

    def sky(self, window: Window | None = None) -> Sky:
        return self.model.sky

    def regions_at(self, lat: np.ndarray, lon: np.ndarray, named: np.ndarray) -> np.ndarray:
        regions = model_regions(self.model, lat, lon, named)
        has_own_regions = any(region not in REGIONS for region in self.model.regions)
        if has_own_regions and not np.isin(regions, self.model.regions).all():
            warn(
                f"{self.model.name} has equations for {join_briefly(self.model.regions)}. Places "
                "that name none of these as their region get the fit to all rows."
            )
        return regions

    def patches(self, regions: np.ndarray, shapes: np.ndarray) -> list[Patch]:
        patches = []
        for region, ids, pieces in model_pieces(self.model, regions, shapes):
            # A margin of true values lets contours reach the border without flattening.
            frame = Frame.around(tuple(shapely.total_bounds(pieces)), self.resolution, margin=1)
            patches.append(Patch(frame, region, ids, pieces))
        return patches

    def is_extrapolated(self, places: Places) -> np.ndarray:
        return chain.is_extrapolated(self.model, places)

    def extrapolated_land(self, regions: np.ndarray, shapes: np.ndarray) -> np.ndarray:
        outside = np.full(len(shapes), EMPTY)
        boxes = self.model.boxes
        for region, ids, pieces in model_pieces(self.model, regions, shapes):
            box = boxes.get(region, boxes.get(ALL_REGIONS))
            if box is not None:
                outside[ids] = shapely.union(outside[ids], subtract(pieces, shapely.box(*box)))
        return outside

    def no_finer_than(self, resolution: float) -> "ModelResource":
        return replace(self, resolution=max(self.resolution, resolution))

    def stored_yields(self, places: Places) -> None:
        """A model has none."""

    def notes(self, variable: str) -> list[str]:
        return []

    def check_period(self, period: Period) -> None:
        """A model has them all."""

    def warn_if_coarse(self, km2: np.ndarray, zones: str) -> None:
        """A model's cells are the user's choice, and its notes give its real resolution."""

    def no_data_error(self, where: str) -> UgsolarError:
        return outside_error(self.model, where)
