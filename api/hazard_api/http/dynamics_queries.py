"""Questions about the storey model."""

from __future__ import annotations

from math import sin
from typing import Any, Literal

from pydantic import ConfigDict, Field

from hazard.atlas.atlas import Atlas
from hazard.building.model import Building
from hazard.dynamics.matrix import MOST_RETURN_PERIODS, Fit
from hazard.dynamics.modal import ModalCombination
from hazard.dynamics.model import DampingModel
from hazard.records.record import Record
from hazard.records.suite import MOST_MOTIONS
from hazard_api.http.answers import Direction
from hazard_api.http.building_queries import BuildingAtSite
from hazard_api.http.queries import LargeNumber, Number, Question
from hazard_api.http.record_queries import Motion, PgaRow, rows_of

_SITE = {"ss": 0.8, "s1": 0.4, "site_class": "SD"}
_STOREY = {"height_m": 3.6, "weight_kn": 6500, "stiffness_kn_m": 400_000, "yield_shear_kn": 4000}
_BUILDING: dict[str, Any] = {"system": "SRPMK", "rho": 1.3, "storeys": [_STOREY | {"count": 4}]}
_SWEEP = " ".join(f"{0.3 * sin(i / 32) * sin(i * i / 150):.2f}" for i in range(101))
_MOTIONS = [[{"name": "made-up sweep", "text": _SWEEP, "dt": 0.04, "unit": "g"}]]


def _example(**more: Any) -> ConfigDict:
    return ConfigDict(json_schema_extra={"examples": [{"building": _BUILDING, **more}]})


class _Directed(Question):
    direction: Direction | None = Field(None, description="For a building that has two.")


class _AtSite(BuildingAtSite, _Directed):
    def arguments(self, atlas: Atlas) -> dict[str, Any]:
        """The library's keyword arguments, with the site looked up."""
        building, site = self.read(atlas)
        plain = self.model_dump(exclude={"building", "site", "soil_log", "motions", "table"})
        return plain | {"building": building, "site": site}


class _WithTable(_AtSite):
    table: list[PgaRow] | None = Field(None, max_length=1000, description="PGA by return period.")
    surface: bool = Field(False, description="The table is for the surface, not for bedrock.")

    def arguments(self, atlas: Atlas) -> dict[str, Any]:
        table = None if self.table is None else rows_of(self.table)
        return super().arguments(atlas) | {"table": table}


class _Shaking(_Directed):
    motions: list[Motion] = Field(
        min_length=1, max_length=MOST_MOTIONS, description="All pairs, or all single records."
    )
    linear: bool = Field(False, description="Keep the storeys elastic, whatever their strength.")
    p_delta: bool = Field(False, description="Let the vertical load act on the drifts.")
    damping_model: DampingModel = Field(
        DampingModel.MODAL, description="That ratio in every mode, or in modes 1 and 3."
    )

    def records(self) -> list[list[Record]]:
        return [[record.read() for record in motion] for motion in self.motions]


class ModalQuestion(_AtSite):
    """A building whose storeys have a `stiffness_kn_m`, and its site."""

    model_config = _example(site=_SITE)

    combination: ModalCombination = Field(
        ModalCombination.CQC, description="The one to scale and check. Both are given."
    )


class HistoryQuestion(_Shaking):
    """A building whose storeys have a `stiffness_kn_m`, and records to run as they are."""

    model_config = _example(motions=_MOTIONS)

    building: Building
    scale: Number = Field(1, description="A factor on every record.")
    damping: Number = Field(0.05, description="A ratio: 0.05 is 5%.")


class MatrixQuestion(_WithTable, _Shaking):
    """A building whose storeys have a `stiffness_kn_m`, its site, and records to fit to it."""

    model_config = _example(site=_SITE, motions=_MOTIONS, fit="scale")

    years: list[LargeNumber] = Field(
        [],
        max_length=MOST_RETURN_PERIODS,
        description="Return periods within `table`. By default, each of its rows. Without a table, "
        "the design and MCER spectra are run.",
    )
    fit: Fit = Field(Fit.MATCH, description="Match the records to the spectrum, or only scale.")
    matched: bool = Field(False, description="With `scale`: the records were matched before.")
    damping: Number | None = Field(
        None, description="A ratio. By default 0.05 if it is linear, and 0.025 if it is nonlinear."
    )


class DesignQuestion(_WithTable):
    """A concrete moment frame, its site, and the drift to design it for."""

    model_config = _example(site=_SITE, drift=0.02, beam_span=6, beam_depth=0.6)

    drift: Number = Field(description="The storey drift ratio to design for.")
    beam_span: Number | None = Field(None, description="Of a typical beam, in m.")
    beam_depth: Number | None = Field(None, description="Of that beam, in m.")
    fy: Number = Field(420, description="The yield strength of its bars, in MPa.")
    yield_drift: Number | None = Field(None, description="At yield, in place of the beam's size.")
    near_fault: bool = Field(False, description="Let damping reduce the spectrum less.")
    spectrum: Literal["design", "mcer"] = Field("design", description="The one to design for.")
    years: LargeNumber | None = Field(None, description="A return period. It needs `table`.")
