"""The options of a batch, and the shapes of its JSON."""

from __future__ import annotations

from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator

from hazard.batch import FORMATS, BatchOptions, ReadOptions
from hazard.batch.options import parse_columns
from hazard.errors import InvalidInputError
from hazard.standard.editions import DEFAULT_EDITION
from hazard.text import Language, Text, quoted
from hazard_api.http.dependencies import LANG_MEANING
from hazard_api.http.queries import CodeSchemeChoice, Coordinate, DesignChoices, Words, Zone, choice

_Repeatable = Annotated[
    list[str], BeforeValidator(lambda typed: [typed] if isinstance(typed, str) else typed)
]


class BatchQuery(DesignChoices):
    """`site_class`, `risk` and `zone` apply to rows that have none of their own."""

    format: Annotated[str, choice(*FORMATS)] = Field(
        "json", description="`json` holds the summary too. The others are files to save."
    )
    edition: Words | None = Field(
        None,
        description=f"One year, several with commas, or `all`. {DEFAULT_EDITION} by default.",
    )
    zone: Zone | None = Field(None, description="For an edition that has zones.")
    crs: Words | None = Field(None, description="Of the coordinates, if they are not WGS 84.")
    code_scheme: CodeSchemeChoice | None = Field(
        None, description="Whose codes the places have. Detected by default."
    )
    fix_positions: bool = Field(
        False,
        description="Correct a lost sign, a lost decimal point or swapped axes. The column "
        "`position_fixed` marks each row that was changed.",
    )
    official_if_uncertain: bool = Field(
        False,
        description="As `official`, but ask only where the category is uncertain, the range is "
        "wider than ±10%, or the estimate carries a caution.",
    )
    existing: bool = Field(
        False,
        description="Rank the rows as existing buildings, by today's demand over that of the "
        "edition of their design. A row needs a `year`, and may give `storeys`.",
    )
    column: _Repeatable = Field(
        [], description="A column that is not recognised, as ROLE=NAME: `lat=Lintang`."
    )
    ignore_column: _Repeatable = Field([], description="A column to copy without using it.")
    sheet: Words | None = Field(None, description="The sheet of a workbook.")
    layer: Words | None = Field(None, description="The layer of a GIS file.")
    header_row: int | None = Field(
        None, ge=0, le=1_000_000, description="Counted from 1, or 0 for none. Detected by default."
    )
    encoding: str | None = Field(None, description="Of a text file. Detected by default.")
    separator: str | None = Field(None, description="One character, or `tab`. Detected by default.")
    decimal: str | None = Field(None, description="The file's `.` or `,`. Detected by default.")
    decimal_comma: bool = Field(
        False, description="Write CSV with decimal commas and semicolons, for Indonesian Excel."
    )
    lang: Language | None = Field(None, description=LANG_MEANING)

    @field_validator("format")
    @classmethod
    def _known_format(cls, typed: str) -> str:
        if typed.lower() not in FORMATS:
            message = Text("{typed} is not a format. Use {all}.").format(
                typed=quoted(typed), all=", ".join(FORMATS)
            )
            raise InvalidInputError(message)
        return typed.lower()

    def options(self, language: Language) -> BatchOptions:
        reading = self.model_dump(
            include={"encoding", "separator", "decimal", "header_row", "sheet"}
        )
        return BatchOptions(
            edition=self.edition,
            site_class=self.site_class,
            risk=self.risk,
            zone=self.zone,
            method=self.method,
            conservative=self.conservative,
            crs=self.crs,
            code_scheme=self.code_scheme,
            columns=parse_columns(self.column),
            ignore=self.ignore_column,
            language=language,
            reading=ReadOptions(**reading),
            layer=self.layer,
            decimal_comma=self.decimal_comma,
            fix_positions=self.fix_positions,
            existing=self.existing,
            official=self.official,
            official_if_uncertain=self.official_if_uncertain,
        )


class BatchParameters(BatchQuery):
    """In a query string, where `checked_query` sees to unknown names."""

    model_config = ConfigDict(extra="ignore")


class PointIn(BaseModel):
    """A row. It may hold whatever a file's row may, and fields of your own, which come back."""

    model_config = ConfigDict(extra="allow")

    lat: Coordinate | None = Field(None, description="Degrees north.")
    lon: Coordinate | None = Field(None, description="Degrees east.")
    where: str | None = Field(None, description="A pair, a map link or a place name.")
    site_class: str | None = None
    vs30: float | None = Field(None, description="In m/s.")
    risk: str | None = None


class PointsIn(BaseModel):
    """The query's parameters may be given here too, beside `points`."""

    points: list[PointIn] = Field(
        min_length=1,
        examples=[
            [
                {"name": "Office", "lat": -2.99, "lon": 104.76, "site_class": "SD"},
                {"name": "School", "where": "Padang", "risk": "IV"},
            ]
        ],
    )
