"""Soil logs as JSON, and the options of a soil file."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from pydantic import ConfigDict, Field, field_validator

from hazard.notices import Notice
from hazard.soil.log import MAX_LAYERS, SoilLayer, SoilLog, Special
from hazard.standard.editions import DEFAULT_EDITION
from hazard.text import Language, quoted
from hazard.validation import located
from hazard_api.http.queries import (
    EditionChoice,
    Number,
    Question,
    Velocity,
    given,
)

_CONTINUE = "An engineer's estimate that the last layer goes on to 30 m."
EXAMPLE_LAYERS: list[Any] = [
    {"top": 0, "bottom": 6, "vs": 170, "n": 10, "su": 55, "pi": 30, "w": 36},
    {"top": 6, "bottom": 30, "vs": 290, "n": 28, "pi": 0},
]


class SoilLayerIn(Question):
    """Leave out what was not measured."""

    top: Number = given("Depth of the top, in m.", 0, ...)
    bottom: Number = given("Depth of the bottom, in m.", 6, ...)
    vs: Velocity | None = given("Shear-wave velocity, in m/s.", 170)
    n: Number | None = given("SPT blows per 0.3 m.", 10)
    su: Number | None = given("Undrained shear strength, in kPa.", 55)
    pi: Number | None = given("Plasticity index, in %. 0 for non-plastic soil.", 30)
    w: Number | None = given("Water content, in %.", 36)
    special: Special | None = Field(None, description="What the numbers cannot show.")


class SoilLogIn(Question):
    """One borehole. The layers start at the surface and meet without gaps or overlaps."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"layers": EXAMPLE_LAYERS}]})

    layers: list[SoilLayerIn] = Field(min_length=1, max_length=MAX_LAYERS)
    name: str = Field("", description="The name of the borehole.", max_length=100)
    continue_last_layer: bool = Field(False, description=_CONTINUE)
    notices: list[Notice] = Field(
        [], description="The `file_notices` of `/v1/soil/file`, for a report.", max_length=100
    )

    def read(self) -> SoilLog:
        layers = []
        for index, layer in enumerate(self.layers):
            with located(f"layers[{index}]"):
                layers.append(SoilLayer(**layer.model_dump()))
        return SoilLog(
            layers, tuple(self.notices), quoted(self.name)[1:-1], self.continue_last_layer
        )


class SoilFileQuery(Question):
    edition: EditionChoice = Field(DEFAULT_EDITION, description="Sets the cap on N.")
    borehole: str | None = Field(None, description="Only this one. Else the softest governs.")
    continue_last_layer: bool = Field(False, description=_CONTINUE)
    column: list[str] = Field([], description="The column for a role, as in `n=N60`.")
    sheet: str | None = Field(None, description="Only this sheet of a workbook.")
    encoding: str | None = Field(None, description="Such as cp1251, if it is not detected.")
    lang: Language | None = Field(None, description="The language of the answer.")

    @field_validator("column", mode="before")
    @classmethod
    def _as_list(cls, given: object) -> object:
        return [given] if isinstance(given, str) else given

    def read(self, path: Path) -> tuple[SoilLog, ...]:
        from hazard.soil.columns import parse_columns
        from hazard.soil.reading import read_boreholes

        options = self.model_dump(exclude={"edition", "column", "lang"})
        return read_boreholes(path, columns=parse_columns(self.column), **options)
