"""Questions and answers about ground-motion records and return periods."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import BaseModel, Field

from hazard.records.reading import parse_record
from hazard.records.record import Record
from hazard.records.scaling import MOST_MOTIONS
from hazard_api.http.models import NoticeOut
from hazard_api.http.queries import LargeNumber, LookupQuery, Number, Question

_SITE = {"ss": 0.8, "s1": 0.4, "pga": 0.38, "site_class": "SD"}


class RecordIn(Question):
    name: str = Field("record", max_length=200, description="Used in messages and file names.")
    text: str = Field(
        description="The file's content: PEER AT2, or rows of time and acceleration.",
        examples=["time,acc (g)\n0,0\n0.02,0.1\n0.04,-0.1\n0.06,0"],
    )
    unit: Literal["g", "m/s2", "cm/s2", "gal", "mm/s2", "in/s2"] | None = Field(
        None, description="For text that names no unit."
    )
    dt: Number | None = Field(None, description="Time step in s, for text without times.")

    def read(self) -> Record:
        return parse_record(self.text, self.name, unit=self.unit, dt=self.dt)


Motion = Annotated[list[RecordIn], Field(min_length=1, max_length=2)]


class ResponseQuestion(Question):
    records: Motion = Field(description="One record, or a pair for the maximum direction.")
    periods: list[Number] | None = Field(
        None, max_length=500, description="In s; 0 to 10 s by default.", examples=[[0.5, 1, 2]]
    )
    damping: Number = Field(0.05, description="A ratio: 0.05 is 5%.")


class ScalingQuestion(Question):
    site: LookupQuery = Field(examples=[_SITE])
    motions: list[Motion] = Field(
        min_length=1, max_length=MOST_MOTIONS, description="All pairs, or all single records."
    )
    to: Literal["spectrum", "pgam", "none"] = Field("spectrum", description="`none` only checks.")
    period: Number | None = Field(None, description="First-mode period in s.", examples=[1.0])
    lower_period: Number | None = Field(None, description="The shortest period that matters, in s.")
    analysis: Literal["nonlinear", "linear"] = Field("nonlinear", description="11.2 or 7.9.2.3.")
    matched: bool = Field(False, description="The records were spectrally matched elsewhere.")


class PgaRow(Question):
    years: LargeNumber = Field(description="Return period.")
    pga: Number = Field(description="In g.")


class EquivalenceQuestion(Question):
    site: LookupQuery = Field(examples=[_SITE])
    table: list[PgaRow] = Field(
        max_length=1000, examples=[[{"years": 100, "pga": 0.1}, {"years": 2500, "pga": 0.4}]]
    )
    surface: bool = Field(False, description="The table is for the surface, not for bedrock.")
    scale_to: LargeNumber | None = Field(None, description="A return period in years.")
    life: LargeNumber = Field(50, description="The design life in years.")


class ResponseOut(BaseModel):
    damping: float
    periods: list[float] = Field(description="In s.")
    sa: list[float] = Field(description="Pseudo-acceleration in g.")
    sd: list[float] = Field(description="Peak displacement in m.")
    notices: list[NoticeOut]


class CheckOut(BaseModel):
    code: Literal["pairs", "floor", "average", "ceiling"]
    requirement: str
    value: float = Field(description="A count, or the mean spectrum over the target.")
    limit: float
    passed: bool
    clause: str


class MotionOut(BaseModel):
    names: list[str]
    factor: float
    pga: list[float] = Field(description="Each record's peak after scaling, in g.")
    sa: list[float] = Field(description="In g, after scaling.")


class ScalingOut(BaseModel):
    edition: str
    is_estimate: bool
    scaled_to: str
    target_kind: str
    period_range: list[float] | None = Field(description="The periods checked, in s.")
    passed: bool | None = Field(description="Null if no period was given.")
    checks: list[CheckOut]
    motions: list[MotionOut]
    periods: list[float] = Field(description="In s.")
    target: list[float] = Field(description="In g.")
    means: list[list[float]] = Field(description="In g; one for each direction if linear.")
    notices: list[NoticeOut]


class ConversionOut(BaseModel):
    years: float = Field(description="Return period.")
    probability: float = Field(description="Of at least one exceedance in `life` years.")
    life: float


class ScaledSpectrumOut(BaseModel):
    years: float
    factor: float
    periods: list[float] = Field(description="In s.")
    sa: list[float] = Field(description="In g.")


class EquivalenceOut(ConversionOut):
    edition: str
    is_estimate: bool
    design_pga: float = Field(description="The design spectrum at T = 0 on the table's ground, g.")
    scaled: ScaledSpectrumOut | None
    notices: list[NoticeOut]
