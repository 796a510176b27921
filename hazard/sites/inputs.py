"""What is known of many sites, as arrays of one length."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hazard.arrays import Codes, Floats
from hazard.atlas.samples import Method
from hazard.errors import InvalidInputError
from hazard.official.values import Answers
from hazard.standard.choices import choose_spelling, parse_risk, parse_soil
from hazard.text import Text

UNRECOGNISED = 255


@dataclass(frozen=True)
class Sites:
    """`soil` and `risk` hold `Soil` and `Risk` codes, or `UNRECOGNISED`.

    `given` holds any of vs30, ss, s1, pga, tl and zone. NaN means not given; a value that is out
    of range, infinity included, makes that one site invalid. `official` holds what came of
    asking the ministry's service.
    """

    lat: Floats
    lon: Floats
    soil: Codes
    risk: Codes
    given: Mapping[str, Floats] = field(default_factory=dict)
    official: Answers | None = None

    def __len__(self) -> int:
        return len(self.lat)


def gather_sites(
    lat: ArrayLike | None,
    lon: ArrayLike | None,
    site_class: ArrayLike | None,
    risk: ArrayLike | None,
    given: Mapping[str, ArrayLike | None],
) -> Sites:
    """Broadcast scalars and sequences against each other, and flatten them."""
    arrays: dict[str, NDArray[Any]] = {
        "lat": _numbers(lat, "lat"),
        "lon": _numbers(lon, "lon"),
        "site_class": _codes(site_class, parse_soil),
        "risk": _codes(risk, parse_risk),
        **{name: _numbers(values, name) for name, values in given.items() if values is not None},
    }
    try:
        lats, lons, soil, risks, *rest = (a.ravel() for a in np.broadcast_arrays(*arrays.values()))
    except ValueError:
        sizes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        message = Text("The arrays differ in length: {sizes}.")
        raise InvalidInputError(message.format(sizes=sizes)) from None
    return Sites(lats, lons, soil, risks, dict(zip(list(arrays)[4:], rest, strict=True)))


def one_number(value: ArrayLike, name: str) -> float:
    return float(_only(_numbers(value, name)))


def one_code(typed: ArrayLike | None, parse: Callable[[object], int]) -> int:
    is_one = typed is None or isinstance(typed, str)
    return int(parse(typed) if is_one else _only(_codes(typed, parse)))


def _only(array: NDArray[Any]) -> Any:
    if array.size != 1:
        raise InvalidInputError(Text("`lookup()` takes one site; use `evaluate()` for arrays."))
    return array.item()


def _numbers(values: ArrayLike | None, name: str) -> Floats:
    try:
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        message = Text("{name} must hold numbers.")
        raise InvalidInputError(message.format(name=name), name) from None


def _codes(typed: ArrayLike | None, parse: Callable[[object], int]) -> Codes:
    """One bad choice for all sites is an error; one among many spoils only its own site."""
    if typed is None or isinstance(typed, str | int | float):
        return np.asarray(parse(typed), dtype=np.uint8)
    cells = np.asarray(typed, dtype=object)
    codes = {}
    for spelling in set(cells.flat):
        try:
            codes[spelling] = parse(spelling)
        except InvalidInputError:
            codes[spelling] = UNRECOGNISED
    return np.array([codes[cell] for cell in cells.flat], dtype=np.uint8).reshape(cells.shape)


_METHODS = {method.value: method for method in Method}


def parse_method(typed: object) -> Method:
    if isinstance(typed, str) and typed in _METHODS:
        return _METHODS[typed]
    forms = Text("Use bilinear, nearest or contour.")
    return choose_spelling(typed, _METHODS, "method", Text("a sampling method"), forms)
