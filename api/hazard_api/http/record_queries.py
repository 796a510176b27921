"""Questions about ground-motion records and return periods."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from pydantic import Field

from hazard.atlas.atlas import Atlas
from hazard.records.reading import parse_record
from hazard.records.record import Record
from hazard.records.suite import MOST_MOTIONS
from hazard.units import ACCELERATION
from hazard_api.http.queries import LargeNumber, LookupQuery, Number, Question, Words, choice

_SITE = {"ss": 0.8, "s1": 0.4, "pga": 0.38, "site_class": "SD"}


class RecordIn(Question):
    name: str = Field("record", max_length=200, description="Used in messages and file names.")
    text: str = Field(
        description="The file's content: PEER, ESM, K-NET, CSMIP, COSMOS, or columns of text.",
        examples=["time,acc (g)\n0,0\n0.02,0.1\n0.04,-0.1\n0.06,0"],
    )
    unit: Annotated[str, choice(*ACCELERATION.sizes, "cm/s2")] | None = Field(
        None, description="For text that names no unit."
    )
    component: Words | None = Field(
        None, description="A direction, heading or column number, for text that has several."
    )
    dt: Number | None = Field(None, description="Time step in s, for text without times.")

    def read(self) -> Record:
        return parse_record(
            self.text, self.name, unit=self.unit, dt=self.dt, component=self.component
        )


Motion = Annotated[list[RecordIn], Field(min_length=1, max_length=2)]


class ResponseQuestion(Question):
    records: Motion = Field(description="One record, or a pair for the maximum direction.")
    periods: list[Number] | None = Field(
        None, max_length=500, description="In s; 0 to 10 s by default.", examples=[[0.5, 1, 2]]
    )
    damping: Number = Field(0.05, description="A ratio: 0.05 is 5%.")


class PgaRow(Question):
    years: LargeNumber = Field(description="Return period.")
    pga: Number = Field(description="In g.")


def rows_of(table: list[PgaRow]) -> list[tuple[float, float]]:
    return [(row.years, row.pga) for row in table]


class SuiteQuestion(Question):
    site: LookupQuery = Field(examples=[_SITE])
    motions: list[Motion] = Field(
        min_length=1, max_length=MOST_MOTIONS, description="All pairs, or all single records."
    )
    period: Number | None = Field(
        None, description="The longer first-mode period, in s.", examples=[1.0]
    )
    lower_period: Number | None = Field(
        None, description="The period at which 90% of the mass is reached in both directions, in s."
    )
    shorter_period: Number | None = Field(
        None, description="The first-mode period in the other direction, in s."
    )
    analysis: Literal["nonlinear", "linear"] = Field("nonlinear", description="The criteria.")
    spectrum: Literal["design", "mcer"] | None = Field(
        None, description="By default `mcer`, or `design` for a linear analysis."
    )
    years: LargeNumber | None = Field(
        None, description="A return period to scale the design spectrum to. It needs `table`."
    )
    table: list[PgaRow] | None = Field(None, max_length=1000, description="PGA by return period.")
    surface: bool = Field(False, description="The table is for the surface, not for bedrock.")

    def arguments(self, atlas: Atlas) -> dict[str, Any]:
        """The library's keyword arguments, with the site looked up and the records read."""
        return self.model_dump(exclude={"site", "motions", "table"}) | {
            "site": self.site.lookup(atlas),
            "motions": [[record.read() for record in motion] for motion in self.motions],
            "table": None if self.table is None else rows_of(self.table),
        }


class ScalingQuestion(SuiteQuestion):
    to: Literal["spectrum", "pgam", "none"] = Field("spectrum", description="`none` only checks.")
    matched: bool = Field(False, description="The records were spectrally matched before.")


class EquivalenceQuestion(Question):
    site: LookupQuery = Field(examples=[_SITE])
    table: list[PgaRow] = Field(
        max_length=1000, examples=[[{"years": 100, "pga": 0.1}, {"years": 2500, "pga": 0.4}]]
    )
    surface: bool = Field(False, description="The table is for the surface, not for bedrock.")
    scale_to: LargeNumber | None = Field(None, description="A return period in years.")
    life: LargeNumber = Field(50, description="The design life in years.")
