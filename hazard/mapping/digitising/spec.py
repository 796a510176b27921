"""The spec: what is known about a picture. A user may give any part, and the rest is found."""

from __future__ import annotations

import json
import math
import os
import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from hazard.atlas.layer import UNITS
from hazard.errors import InvalidInputError, LimitExceededError, UnreadableFileError
from hazard.io.decoding import decode
from hazard.io.refusals import opened
from hazard.numbers import BELOW_A_THOUSAND, parse_number
from hazard.positions.coordinates import parse_coordinate
from hazard.standard.editions import EDITIONS, ZonedEdition
from hazard.text import Text, quoted, verbatim
from hazard.units import ACCELERATION
from hazard.validation import located, validated

MAX_SPEC_BYTES = 100_000
MAX_BANDS = 40
DEFAULT_DPI = 200
UNFILLED = "?"

_HIGHEST_G = 6.0
_FARTHEST_PIXEL = 1e6
_SPELLINGS = {"color": "colour", "license": "licence"}

Pixel = tuple[float, float]
Box = tuple[float, ...]
Limits = tuple[float, ...]
Document = dict[str, Any]


@dataclass(frozen=True, slots=True)
class ControlPoint:
    number: int
    pixel: Pixel
    lon: float
    lat: float
    label: str = ""

    @property
    def name(self) -> Text:
        name = Text("point {number}").format(number=self.number)
        return name + verbatim(quoted(self.label)) if self.label else name


@dataclass(frozen=True, slots=True)
class Band:
    """One entry of the legend. A zone or an exact value has `low == high`; NaN is not yet known."""

    number: int
    low: float = math.nan
    high: float = math.nan
    is_zone: bool = False
    colour: tuple[float, ...] | None = None
    swatch: Pixel | None = None
    pattern: str | None = None
    is_doubtful: bool = False

    @property
    def ends(self) -> tuple[float, float]:
        return self.low, self.high

    @property
    def is_exact(self) -> bool:
        return self.low == self.high

    @property
    def has_meaning(self) -> bool:
        return not math.isnan(self.low)

    @property
    def has_look(self) -> bool:
        return bool(self.colour or self.swatch or self.pattern)

    @property
    def label(self) -> Text:
        if not self.has_meaning:
            return verbatim("?")
        if self.low == self.high:
            form = Text("zone {low:g}") if self.is_zone else Text("exactly {low:g}")
        elif self.high == math.inf:
            form = Text("over {low:g}")
        else:
            form = verbatim("{low:g}-{high:g}") if self.low else Text("under {high:g}")
        return form.format(low=float(self.low), high=float(self.high))

    @property
    def name(self) -> Text:
        return Text("band {number}").format(number=self.number) + verbatim("({label})").format(
            label=self.label
        )

    def meaning(self, other: Band) -> Band:
        """This band's look, with what `other` means."""
        return replace(self, low=other.low, high=other.high, is_zone=other.is_zone)

    def without_meaning(self) -> Band:
        """A patterned band keeps its value, which its spec must have."""
        return self if self.pattern else replace(self, low=math.nan, high=math.nan)

    def as_document(self) -> Document:
        meaning: Document = {}
        if self.low == self.high:
            meaning = {"zone": int(self.low)} if self.is_zone else {"value": self.low}
        elif self.has_meaning:
            ends = {"low": self.low, "high": self.high}
            meaning = {key: end for key, end in ends.items() if 0 < end < math.inf}
        colour = self.colour and as_hex(self.colour)
        return meaning | _given(pattern=self.pattern, colour=colour, swatch=self.swatch)


@dataclass(frozen=True, slots=True)
class Spec:
    """Boxes are left, top, right, bottom in pixels. `bands` run from the lowest up."""

    edition: str | None = None
    layer: str | None = None
    points: tuple[ControlPoint, ...] = ()
    bands: tuple[Band, ...] = ()
    frame: Box | None = None
    exclude: tuple[Box, ...] = ()
    mercator: bool | None = None
    tolerance: float | None = None
    page: int | None = None
    dpi: int = DEFAULT_DPI
    name: str = ""
    source: str = ""
    licence: str = ""
    limits: Limits = ()

    @property
    def has_legend(self) -> bool:
        return bool(self.bands) and all(band.has_look and band.has_meaning for band in self.bands)

    def as_document(self) -> Document:
        """The keys of a spec file as plain data, which `load_spec` takes back."""
        return _given(
            edition=self.edition,
            layer=self.layer,
            name=self.name,
            source=self.source,
            licence=self.licence,
            page=self.page,
            dpi=self.dpi if self.page or self.dpi != DEFAULT_DPI else None,
            projection="mercator" if self.mercator else None,
            tolerance=self.tolerance,
            limits=self.limits,
            frame=self.frame,
            exclude=[list(box) for box in self.exclude],
            point=[
                _given(name=point.label, pixel=point.pixel) | {"lon": point.lon, "lat": point.lat}
                for point in self.points
            ],
            band=[band.as_document() for band in self.bands],
        )

    def as_toml(self) -> str:
        def lines(table: Document) -> str:
            # For texts, numbers and lists of them, JSON is TOML.
            return "".join(f"{k} = {json.dumps(v, ensure_ascii=False)}\n" for k, v in table.items())

        top = self.as_document()
        tables = [(key, table) for key in ("point", "band") for table in top.pop(key, ())]
        return lines(top) + "".join(f"\n[[{key}]]\n{lines(table)}" for key, table in tables)


def as_hex(colour: Sequence[float]) -> str:
    return "#" + bytes(round(channel) for channel in colour).hex()


def bands_between(limits: Limits) -> list[Band]:
    """The first and the last are open."""
    ends = pairwise((0.0, *limits, math.inf))
    return [Band(number, *each) for number, each in enumerate(ends, 1)]


def zones_of(edition: str | None) -> list[int]:
    """The zone numbers of an edition; none if it maps accelerations."""
    found = EDITIONS.get(edition or "")
    return sorted(found.zones) if isinstance(found, ZonedEdition) else []


def load_spec(
    source: str | os.PathLike[str] | Mapping[str, Any] | None,
    edition: str | int | None = None,
    layer: str | None = None,
    limits: str | Sequence[float] | None = None,
) -> Spec:
    """From a TOML file or the same keys as a mapping. The other arguments fill in for it."""
    named = {key: _word(typed) for key, typed in _given(edition=edition, layer=layer).items()}
    _check_layer(named.get("edition"), named.get("layer"), "`{}`")
    if source is None or isinstance(source, Mapping):
        name, document = "spec", dict(source or {})
    else:
        name, document = Path(source).name, _read_toml(Path(source))
    if blanks := list(_unfilled(document)):
        keys = ", ".join(blanks[:4]) + (", …" if len(blanks) > 4 else "")
        raise InvalidInputError(
            Text(
                '{name} is not filled in. Replace the "?" in {keys}, or delete those lines.'
            ).format(name=name, keys=keys),
            "spec",
        )
    for key, typed in named.items():
        if (stated := _word(document.get(key) or typed)) != typed:
            message = Text(
                "The spec says {key} {one}, but `{key}` says {other}. Leave one of them out."
            ).format(key=key, one=quoted(stated), other=quoted(typed))
            raise InvalidInputError(message, key)
    if limits is not None:
        document["limits"] = _limits(limits)
    with located(name, "spec"):
        return _spec(validated(_SpecFile, document | named))


def _given(**values: Any) -> Document:
    return {k: list(v) if isinstance(v, tuple) else v for k, v in values.items() if v}


def _read_toml(path: Path) -> Document:
    with opened(path) as file:
        content = file.read(MAX_SPEC_BYTES + 1)
    if len(content) > MAX_SPEC_BYTES:
        raise LimitExceededError(
            Text("{name} is too large for a spec. The limit is {limit:,} bytes.").format(
                name=path.name, limit=MAX_SPEC_BYTES
            ),
            "spec",
        )
    try:
        text = decode(content, path.name)
    except UnreadableFileError:  # another script can only be in a name or a comment
        text = decode(content, path.name, "latin-1")
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise UnreadableFileError(
            Text("{name} is not valid TOML: {cause}.").format(name=path.name, cause=error), "spec"
        ) from None


def _unfilled(table: Mapping[str, Any]) -> Iterator[str]:
    for key, value in table.items():
        for number, item in enumerate(value if isinstance(value, list) else [value], 1):
            if isinstance(item, dict):
                yield from (f"{key} {number} {inner}" for inner in _unfilled(item))
            elif item == UNFILLED:
                yield key
                break


def _word(typed: object) -> str:
    return str(typed).strip().lower()


def _words(typed: object) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in str(typed)).split())


def _number(typed: object) -> float:
    return parse_number(typed, None, BELOW_A_THOUSAND)


def _limits(typed: object) -> Limits:
    """Beside decimal commas, the numbers are set apart by semicolons or spaces."""
    parts = list(typed) if isinstance(typed, Iterable) else [typed]
    if isinstance(typed, str):
        has_decimal_commas = "." not in typed and re.search(r"\d,\d+,?[;\s]|[;\s]\d+,\d", typed)
        parts = re.split(r",?[;\s]+" if has_decimal_commas else r"[,;\s]+", typed.strip(" ,;\n"))
    numbers = [parse_number(part, "limits", BELOW_A_THOUSAND) for part in parts[: MAX_BANDS + 1]]
    numbers = numbers[::-1] if numbers[:1] > numbers[-1:] else numbers
    is_rising = all(0 <= low < high <= 10_000 for low, high in pairwise(numbers))
    if not (is_rising and 2 <= len(numbers) < MAX_BANDS):
        message = Text(
            "`limits` must be 2 to {most} numbers in order, such as 0.05,0.1,0.15 or "
            "0,05; 0,1; 0,15."
        )
        raise InvalidInputError(message.format(most=MAX_BANDS - 1), "limits")
    return tuple(number for number in numbers if number)


def _box(box: Box) -> Box:
    if len(box) != 4 or box[0] >= box[2] or box[1] >= box[3]:
        raise InvalidInputError(
            Text(
                "A box is [left, top, right, bottom] in pixels, with left < right and top < bottom."
            )
        )
    return box


def _boxes(typed: object) -> object:
    is_one = isinstance(typed, list | tuple) and typed and not isinstance(typed[0], list | tuple)
    return [typed] if is_one else typed


def _colour(typed: object) -> tuple[float, ...]:
    if isinstance(typed, str) and re.fullmatch(r"#?[0-9a-fA-F]{6}", typed.strip()):
        return tuple(bytes.fromhex(typed.strip().removeprefix("#")))
    channels = list(map(_number, typed)) if isinstance(typed, list | tuple) else []
    if len(channels) != 3 or not all(0 <= c <= 255 for c in channels) or 0 < max(channels) <= 1:
        raise InvalidInputError(
            Text('colour must be "#rrggbb", or [red, green, blue] from 0 to 255.')
        )
    return tuple(channels)


_NUMBER, _WORD = BeforeValidator(_number), BeforeValidator(_word)
_Words = Annotated[str, BeforeValidator(_words)]
_Place = Annotated[
    float, Field(gt=-_FARTHEST_PIXEL, lt=_FARTHEST_PIXEL, allow_inf_nan=False), _NUMBER
]
_Pixel = Annotated[tuple[_Place, ...], Field(min_length=2, max_length=2)]
_Box = Annotated[tuple[_Place, ...], AfterValidator(_box)]


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _respelt(cls, table: Any) -> Any:
        if not isinstance(table, dict):
            return table
        return {_SPELLINGS.get(key, key): v for key, v in table.items() if v is not None}


class _PointTable(_Table):
    name: _Words = ""
    pixel: _Pixel
    lon: Annotated[
        float, Field(ge=80, le=155), BeforeValidator(lambda v: parse_coordinate(v, "lon"))
    ]
    lat: Annotated[
        float, Field(ge=-25, le=25), BeforeValidator(lambda v: parse_coordinate(v, "lat"))
    ]


class _BandTable(_Table):
    low: Annotated[float, Field(ge=0, le=10_000), _NUMBER] | None = None
    high: Annotated[float, Field(ge=0.001), _NUMBER] | None = None
    value: Annotated[float, Field(ge=0.001, le=10_000), _NUMBER] | None = None
    zone: Annotated[int, _NUMBER] | None = None
    pattern: Annotated[Literal["dots", "lines"], _WORD] | None = None
    colour: Annotated[tuple[float, ...], BeforeValidator(_colour)] | None = None
    swatch: _Pixel | None = None

    @model_validator(mode="after")
    def _consistent(self) -> _BandTable:
        is_interval = (self.low, self.high) != (None, None)
        if is_interval + (self.value is not None) + (self.zone is not None) > 1:
            raise InvalidInputError(
                Text("Give a band only one of these: low and high, value, or zone.")
            )
        if self.colour and self.swatch:
            raise InvalidInputError(Text("Give colour or swatch, not both."))
        if self.pattern and self.value is None:
            raise InvalidInputError(
                Text("A pattern marks an exact value, so give this band a value.")
            )
        low, high = self.ends
        if is_interval and (low >= high or (low, high) == (0, math.inf)):
            raise InvalidInputError(
                Text("{low:g} to {high:g} is not an interval from low to high.").format(
                    low=low, high=high
                )
            )
        return self

    @property
    def ends(self) -> tuple[float, float]:
        if (self.low, self.high) != (None, None):
            return self.low or 0.0, self.high or math.inf
        exact = next((each for each in (self.value, self.zone) if each is not None), math.nan)
        return float(exact), float(exact)


class _SpecFile(_Table):
    edition: Annotated[str, _WORD] | None = None
    layer: Annotated[str, _WORD] | None = None
    unit: Annotated[str, _WORD] | None = None
    name: _Words = ""
    source: _Words = ""
    licence: _Words = ""
    page: Annotated[int, Field(ge=1, le=100_000, strict=True)] | None = None
    dpi: Annotated[int, Field(ge=30, le=1200, strict=True)] = DEFAULT_DPI
    projection: Annotated[Literal["geographic", "mercator"], _WORD] | None = None
    tolerance: Annotated[float, Field(ge=0.1, le=1000), _NUMBER] | None = None
    limits: Annotated[Limits, BeforeValidator(_limits)] = ()
    frame: _Box | None = None
    exclude: Annotated[tuple[_Box, ...], BeforeValidator(_boxes)] = ()
    point: Annotated[list[_PointTable], Field(max_length=200)] = []
    band: Annotated[list[_BandTable], Field(max_length=MAX_BANDS)] = []


def _spec(file: _SpecFile) -> Spec:
    edition, layer = file.edition, file.layer
    _check_layer(edition, layer, "{}")
    if layer is None and (zones_of(edition) or any(band.zone for band in file.band)):
        layer = "zone"
    if edition is None:
        having = [year for year, each in EDITIONS.items() if layer in each.layers]
        edition = having[0] if len(having) == 1 else None
    in_g = layer is None or UNITS[layer] == "g"
    if file.unit and not in_g:
        raise InvalidInputError(
            Text("The layer {layer} is not an acceleration, so leave unit out.").format(layer=layer)
        )
    size = ACCELERATION.sizes[ACCELERATION.parse(file.unit or "g")]
    bands = [_band(table, number, size) for number, table in enumerate(file.band, 1)]
    limits = tuple(round(limit * size, 9) for limit in file.limits)
    if limits and (layer == "zone" or any(band.low < band.high for band in bands)):
        message = Text("Leave `limits` out for a zone map, or if the spec's bands have values.")
        raise InvalidInputError(message, "limits")
    _check_meanings([*bands, *(bands_between(limits) if limits else ())], zones_of(edition), in_g)
    return Spec(
        edition,
        layer,
        tuple(
            ControlPoint(number, (point.pixel[0], point.pixel[1]), point.lon, point.lat, point.name)
            for number, point in enumerate(file.point, 1)
        ),
        in_order(bands) if all(band.has_meaning for band in bands) else tuple(bands),
        mercator=file.projection == "mercator" if file.projection else None,
        limits=limits,
        **file.model_dump(
            exclude={"edition", "layer", "unit", "projection", "point", "band", "limits"}
        ),
    )


def _check_layer(edition: str | None, layer: str | None, naming: str) -> None:
    layers = EDITIONS[edition].layers if edition in EDITIONS else UNITS
    for key, typed, choices in (("edition", edition, EDITIONS), ("layer", layer, layers)):
        if typed is not None and typed not in choices:
            raise _not_one_of(naming.format(key), typed, list(choices), key)


def _not_one_of(key: str, typed: object, choices: Sequence[object], field: str) -> Exception:
    listed = ", ".join(map(str, choices))
    return InvalidInputError(
        Text("{key} must be one of {choices}, not {typed}.").format(
            key=key, choices=listed, typed=quoted(typed)
        ),
        field,
    )


def _band(table: _BandTable, number: int, unit_size: float) -> Band:
    low, high = (round(end * unit_size, 9) for end in table.ends)
    band = Band(number, low, high, table.zone is not None, table.colour, pattern=table.pattern)
    return replace(band, swatch=(table.swatch[0], table.swatch[1])) if table.swatch else band


def _check_meanings(bands: Sequence[Band], zones: Sequence[int], in_g: bool) -> None:
    if len(bands) == 1:
        raise InvalidInputError(Text("A legend needs two or more bands. List them all, or none."))
    if sum(band.pattern is not None for band in bands) > 1:
        raise InvalidInputError(Text("Only one band can have a pattern."))
    for band in in_order([band for band in bands if band.has_meaning]):
        if band.is_zone != bool(zones):
            raise InvalidInputError(
                Text(
                    "The bands of a zone map have zone, and those of any other map have low and "
                    "high, or value."
                )
            )
        if zones and band.low not in zones:
            raise _not_one_of("zone", int(band.low), zones, "spec")
        if in_g and band.low > _HIGHEST_G:
            raise InvalidInputError(
                Text(
                    "The value of {band} is too high for an acceleration in g. If the legend is in "
                    '%g or gal, add unit = "%g" or unit = "gal".'
                ).format(band=band.name)
            )


def in_order(bands: Sequence[Band]) -> tuple[Band, ...]:
    """From the lowest up. Bands that overlap are refused."""
    ordered = sorted(bands, key=lambda band: (band.low, band.high))
    for below, above in pairwise(band for band in ordered if band.low < band.high):
        if below.high > above.low:
            raise InvalidInputError(
                Text("The values of {one} and {other} overlap.").format(
                    one=below.name, other=above.name
                ),
                "spec",
            )
    for one, other in pairwise(ordered):
        if (one.low, one.high) == (other.low, other.high):
            raise InvalidInputError(
                Text("Both {one} and {other} mean the same.").format(
                    one=one.name, other=other.name
                ),
                "spec",
            )
    return tuple(ordered)
