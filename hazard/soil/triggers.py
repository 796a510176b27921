"""Layers that set the class whatever the averages say (clause 5)."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from hazard.notices import Notice
from hazard.shapes import Key, Shape, Shaped
from hazard.soil.log import SoilLayer, SoilLog, Special, thickness_of
from hazard.standard.editions import Edition
from hazard.standard.soil import Soil, class_from_vs30
from hazard.text import Text

_SOFT_CLAY_LIMIT = 3.0
_THICK_CLAY_LIMIT = 35.0


@dataclass(frozen=True)
class Trigger(Shaped):
    """A kind of soil that sets the class by itself, if there is enough of it.

    Attributes:
        code: A stable name, such as "peat".
        name: The kind of soil, in words.
        soil: The best class that the site can then have.
        limit: The thickness above which it applies, in m.
        thickness: How much of it the log has, in m.
        clause: Where the standard says so.
    """

    code: str
    name: Text
    soil: Soil
    limit: float
    thickness: float
    clause: Text

    _shape = Shape(
        "code name site_class limit thickness is_met clause",
        site_class=Key("soil.name", "The class that it sets.", str),
    )

    @property
    def is_met(self) -> bool:
        return self.thickness > self.limit


def _soft_clay_signs(layer: SoilLayer) -> list[bool]:
    """One for each of PI, w and su that was measured."""
    tests = (
        None if layer.pi is None else layer.pi > 20,
        None if layer.w is None else layer.w >= 40,
        None if layer.su is None else layer.su < 25,
    )
    return [test for test in tests if test is not None]


def _is_weak(layer: SoilLayer) -> bool:
    return layer.su is not None and layer.su < 50


_Test = Callable[[SoilLayer], bool]
_FAILING = (Special.LIQUEFIABLE, Special.VERY_SENSITIVE, Special.WEAKLY_CEMENTED)
_RULES: dict[str, tuple[Text, Soil, float, _Test]] = {
    "soft_clay": (
        Text("PI > 20, w ≥ 40% and su < 25 kPa"),
        Soil.SE,
        _SOFT_CLAY_LIMIT,
        lambda layer: sum(_soft_clay_signs(layer)) == 3,
    ),
    "failing_soil": (
        Text("liquefiable, very sensitive or weakly cemented"),
        Soil.SF,
        0.0,
        lambda layer: layer.special in _FAILING,
    ),
    "peat": (
        Text("peat or organic clay"),
        Soil.SF,
        3.0,
        lambda layer: layer.special in (Special.PEAT, Special.ORGANIC_CLAY),
    ),
    "high_plasticity": (
        Text("PI > 75"),
        Soil.SF,
        7.5,
        lambda layer: layer.pi is not None and layer.pi > 75,
    ),
    "thick_soft_clay": (Text("su < 50 kPa"), Soil.SF, _THICK_CLAY_LIMIT, _is_weak),
}


def triggers_in(log: SoilLog, edition: Edition) -> Iterator[Trigger]:
    """Thicknesses add up over the whole log, below 30 m too."""
    for code, (name, soil, limit, test) in _RULES.items():
        clause = edition.cite("special_soil" if soil is Soil.SF else "soft_clay")
        yield Trigger(code, name, soil, limit, thickness_of(filter(test, log.ground)), clause)


def soil_over_rock(profile: Sequence[SoilLayer], edition: Edition) -> Trigger:
    """Over 3 m of soil above the rock rules out SA and SB. A hard crust does not end the count."""
    rock = [_is_rock(layer) for layer in profile]
    deepest = max((index for index, is_rock in enumerate(rock) if is_rock), default=0)
    above = thickness_of(profile[index] for index in range(deepest) if not rock[index])
    name = Text("soil above the rock")
    return Trigger("soil_over_rock", name, Soil.SC, 3.0, above, edition.cite("site_class"))


def _is_rock(layer: SoilLayer) -> bool:
    fast = layer.vs is not None and class_from_vs30(layer.vs).item() <= Soil.SB
    return fast or layer.special is Special.ROCK


def unsettled_triggers(log: SoilLog, soil: Soil) -> Iterator[Notice]:
    """The triggers that more measurements could still meet, and that would change the class."""
    possible = thickness_of(
        layer
        for layer in log.ground
        if (signs := _soft_clay_signs(layer)) and all(signs)
        # A plastic or wet layer alone is common, and no sign of softness.
        if len(signs) > 1 or layer.su is not None
    )
    if soil < Soil.SE and possible > _SOFT_CLAY_LIMIT:
        yield Notice(
            "may_be_soft_clay",
            Text(
                "{thickness} m may be soft clay (PI > 20, w ≥ 40%, su < 25 kPa), but not all three "
                "were measured. Over 3 m of it makes the site SE."
            ).format(thickness=possible),
        )
    if soil is not Soil.SF and _is_weak(log.ground[-1]):
        weak = thickness_of(filter(_is_weak, log.ground))
        yield Notice(
            "ends_in_soft_clay",
            Text(
                "The log ends in soil with su < 50 kPa, of which it has {thickness} m. Over 35 m "
                "of it makes the site SF."
            ).format(thickness=weak),
        )
