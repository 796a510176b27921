"""What is still to be given for a building, as one list."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from hazard.building.irregularities import KIND_NAMES, KINDS, Irregularities
from hazard.building.model import Building
from hazard.building.verdicts import Check, where_in_etabs
from hazard.errors import InvalidInputError
from hazard.text import Text, verbatim

Form = Literal["boolean", "number", "text", "choice", "choices", "results"]

_KEYS: dict[str, tuple[Form, Text]] = {
    "system": ("text", Text("the structural system, such as SRPMK")),
    "units": ("text", Text("the units of force and length, such as kN, m")),
    "case_x": ("choices", Text("the earthquake cases in direction x")),
    "case_y": ("choices", Text("the earthquake cases in direction y")),
    "modal_case": ("choice", Text("the modal case")),
    "base": ("choice", Text("the storey at whose top the base is")),
    "accidental_torsion": ("boolean", Text("whether the cases include accidental torsion")),
    "fault_rupture": ("boolean", Text("whether a fault can rupture the ground")),
    "force_scale": ("number", Text("the factor on the forces for design")),
    "case_scale": ("number", Text("the factor that is already in the spectrum case")),
    "setback_mm": ("number", Text("the distance to the property line, in mm")),
    "neighbour_displacement_mm": ("number", Text("δM of the next structure, in mm")),
    "strength_loss": ("number", Text("the most strength that goes with one element, 0 to 1")),
    "perimeter_bays": ("number", Text("the fewest perimeter bays on a side")),
    "frame_share": ("number", Text("the moment frames' share of the force, 0 to 1")),
    "wall_share": ("number", Text("the walls' share of the force, 0 to 1")),
    "plane_share": ("number", Text("the largest share of the force in one plane, 0 to 1")),
    "axial_share": ("number", Text("a column's seismic axial load over its strength")),
    "construction.cast_in_place": ("boolean", Text("whether the walls are cast in place")),
    "construction.light_frame": ("boolean", Text("whether it is of light-frame construction")),
    "construction.roof_dead_kpa": ("number", Text("the roof's dead load, in kN/m²")),
    "construction.floor_dead_kpa": ("number", Text("the largest dead load of a floor, in kN/m²")),
    "construction.wall_dead_kpa": ("number", Text("the dead load of the outer walls, in kN/m²")),
    "x": ("results", Text("the results in direction x")),
    "y": ("results", Text("the results in direction y")),
    "modes": ("results", Text("the modes")),
    "modal_base_shear_kn": ("results", Text("the modal base shear")),
    "base_reaction_kn": ("results", Text("the base reaction")),
    "weight_kn": ("results", Text("the floor weights")),
    "vertical_load_kn": ("results", Text("the dead and live load of each floor")),
    "displacement_mm": ("results", Text("the floor displacements")),
    "drift_mm": ("results", Text("the storey drifts")),
    "shear_kn": ("results", Text("the storey shears")),
    "stiffness_kn_m": ("results", Text("the storey stiffnesses")),
    "max_drift_mm": ("results", Text("the larger drift of each storey's ends")),
    "mean_drift_mm": ("results", Text("the mean drift of each storey's ends")),
    "max_displacement_mm": ("results", Text("the larger displacement of each floor's ends")),
    "mean_displacement_mm": ("results", Text("the mean displacement of each floor's ends")),
    "amplified_drift_mm": ("results", Text("the drifts at the ends, with Ax applied")),
    "yield_shear_kn": ("results", Text("the storey strengths")),
    "width_m": ("results", Text("the width of the system in each storey")),
}
_OF_THE_WHOLE = ("accidental_torsion", "construction.", "fault_rupture", "base")
_PRESENT_IF = {
    "H2": Text("Both projections are over 15% of the plan."),
    "H3": Text("Openings are over 50% of a floor, or its stiffness changes by over 50%."),
    "H4": Text("A wall or a frame is offset out of its plane."),
    "H5": Text("A wall or a frame is not parallel to the main axes."),
    "V3": Text("The system is over 130% as wide as in the next storey."),
    "V4": Text("An element is offset in its plane by more than its length."),
    "V5a": Text("A storey has under 80% of the strength of the one above."),
    "V5b": Text("A storey has under 65% of the strength of the one above."),
}
FROM_DRAWINGS = [f"irregularities.{code}" for code in _PRESENT_IF if code != "V5b"]


@dataclass(frozen=True)
class MissingInput:
    """One thing that is still to be given.

    Attributes:
        key: As a details file has it, such as "x.force_scale" or "irregularities.H2".
        name: What it is, in words.
        form: The kind of answer. "choices" takes one or more, and "results" come from an analysis.
        choices: The answers to choose from.
        hint: What helps to answer it, such as the least value or the table of ETABS.
    """

    key: str
    name: Text
    form: Form
    choices: tuple[str, ...] = ()
    hint: Text | None = None


class MissingInputError(InvalidInputError):
    """A file cannot be read without some answers. `missing` also has what a check will ask next."""

    missing: Sequence[MissingInput] = ()

    @property
    def choices(self) -> list[str]:
        """Those of `field`."""
        return [name for each in self.missing if each.key == self.field for name in each.choices]


def in_words(key: str) -> Text:
    """A key of `Check.needs` for people. A member's key is nearly words already."""
    for kind, types in KINDS.items():
        if (code := key.removeprefix("irregularities.")) in types:
            return KIND_NAMES[kind] + verbatim(f"({code})")
    return _KEYS[key][1] if key in _KEYS else verbatim(key.replace("_", " "))


def missing(
    key: str, direction: str | None = None, choices: Iterable[str] = (), hint: Text | None = None
) -> MissingInput:
    form, name = _KEYS.get(key, ("boolean", in_words(key)))
    if test := _PRESENT_IF.get(key.removeprefix("irregularities.")):
        hint = Text("Present if:") + test
    elif form == "results":
        hint = where_in_etabs(key)
    elif direction and not key.startswith(_OF_THE_WHOLE):
        key, name = f"{direction}.{key}", name + verbatim(f"({direction})")
    return MissingInput(key, name, form, tuple(choices), hint)


def missing_for(
    building: Building, checks: Sequence[Check], found: Irregularities
) -> tuple[MissingInput, ...]:
    """What these rows lack, each thing once."""
    asked = []
    for check in checks:
        # Strengths and widths are seldom at hand, so the finding itself is asked for.
        by_word = () if check.value else ("width_m", "yield_shear_kn")
        for key in (key for key in check.needs if key in _KEYS and key not in by_word):
            choices = ("Base", *building.storey_names[:-1]) if key == "base" else ()
            hint = check.note if key in ("force_scale", "case_scale") else None
            asked.append(
                missing(key, check.direction if building.directions else None, choices, hint)
            )
    if any(check.code in KINDS for check in checks):
        asked += (missing(key) for key in found.needs(*_PRESENT_IF))
    return tuple({each.key: each for each in asked}.values())
