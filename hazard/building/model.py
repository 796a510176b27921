"""What the engineer knows of a building. The fields are the keys of a building file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import field
from enum import StrEnum
from itertools import accumulate, pairwise
from math import isclose
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BeforeValidator, Field, PlainSerializer, PlainValidator
from pydantic.json_schema import SkipJsonSchema

from hazard.building.field_types import (
    Distance,
    Factor,
    FileTable,
    Force,
    Name,
    Period,
    Pressure,
    Share,
    file_table,
    one_of,
    within,
)
from hazard.building.members import Beam, Column, Joint
from hazard.building.storeys import (
    MAX_STOREYS,
    OF_A_CASE,
    ON_EVERY_STOREY,
    StoreyDirection,
    Storeys,
)
from hazard.building.verdicts import where_in_etabs
from hazard.errors import InvalidInputError
from hazard.notices import Notice
from hazard.quantities import tidy
from hazard.standard.base_shear import HEIGHT_RANGE
from hazard.standard.choices import parse_risk
from hazard.standard.systems import Framing, System, parse_system
from hazard.text import Text, joined, quoted, verbatim
from hazard.validation import check_number, located, validated

Part = TypeVar("Part", bound=FileTable)

MAX_LOW_RISE_STOREYS = 4
MAX_CASES = 12  # in one direction
REDUNDANCY_FACTORS = (1.0, 1.3)
DIRECTIONS = ("x", "y")
SAME_PERIOD = 0.05  # how far a stated period may be from its mode's

Irregularity = Literal[
    "H1a", "H1b", "H2", "H3", "H4", "H5", "V1a", "V1b", "V2", "V3", "V4", "V5a", "V5b"
]

_OWN_SYSTEM = Text("your own system")


class DriftLimit(StrEnum):
    """The rows of the allowed-drift table.

    `LOW_RISE` is up to 4 storeys, with partitions that are designed for the drift.
    """

    OTHER = "other"
    LOW_RISE = "low-rise"
    CANTILEVER_MASONRY = "cantilever-masonry"
    MASONRY = "masonry"


class Analysis(StrEnum):
    """The method that gave the displacements and shears."""

    LATERAL_FORCE = "lateral-force"
    MODAL = "modal"


@file_table
class OwnSystem(FileTable):
    """A system that the table does not list. Its height limit is not checked.

    Attributes:
        name: For headings.
        r: The response modification coefficient.
        omega0: The overstrength factor.
        cd: The deflection amplification factor.
        framing: Sets Ct and x, and whether it is a moment frame.
    """

    name: Name = ""
    r: Factor
    omega0: Factor
    cd: Factor
    framing: Annotated[Framing, one_of(Framing)]


def _system(typed: object) -> System:
    if not isinstance(typed, Mapping):
        return parse_system(typed)
    own = validated(OwnSystem, typed)
    name = verbatim(own.name) if own.name else _OWN_SYSTEM
    return System("own", name, own.r, own.omega0, own.cd, own.framing)


def _as_written(system: System) -> str | list[str] | dict[str, Any]:
    if system.limits:
        return [part.key for part in system.parts] or system.key
    factors = {key: getattr(system, key) for key in ("r", "omega0", "cd", "framing")}
    return factors if system.name == _OWN_SYSTEM else {"name": system.name.en, **factors}


_System = Annotated[
    System,
    PlainValidator(_system, json_schema_input_type=str | list[str] | OwnSystem),
    PlainSerializer(_as_written),
]


@file_table
class Factors2002(FileTable):
    """The 2002 edition's own factors.

    Attributes:
        r: The reduction factor R.
        i: The importance factor I.
        period_s: The period to use for 2002, in s, if it differs.
    """

    r: Factor
    i: Annotated[float, within(0.5, 3)]
    period_s: Period | None = None


@file_table
class Mode(FileTable):
    """One mode of vibration.

    Attributes:
        period_s: Its period, in s.
        mass_ratio: Its share of the mass in this direction, from 0 to 1.
    """

    period_s: Annotated[float, within(1e-6, 100)]
    mass_ratio: Share


@file_table
class Construction(FileTable):
    """What the notes to the table of systems ask about.

    Attributes:
        cast_in_place: Whether the concrete walls are cast in place.
        light_frame: Whether it is of light-frame construction.
        warehouse: Whether it is a warehouse.
        equipment_enclosure: Whether it only encloses equipment.
        roof_dead_kpa: The roof's dead load, in kN/m².
        floor_dead_kpa: The largest dead load of a floor, in kN/m².
        wall_dead_kpa: The dead load of the exterior walls, in kN/m².
    """

    cast_in_place: bool | None = None
    light_frame: bool | None = None
    warehouse: bool = False
    equipment_enclosure: bool = False
    roof_dead_kpa: Pressure | None = None
    floor_dead_kpa: Pressure | None = None
    wall_dead_kpa: Pressure | None = None


@file_table
class LoadCase(FileTable):
    """The results of a further earthquake case in one direction, such as the other eccentricity.

    Attributes:
        case_name: The case's name.
        analysis: By default, that of the first case.
        modal_base_shear_kn: Its Vt, in kN.
        base_reaction_kn: The shear at the foot of the whole model, in kN.
        storeys: Its results for every storey, from the base up.
    """

    case_name: Name
    analysis: Annotated[Analysis, one_of(Analysis)] | None = None
    modal_base_shear_kn: Force | None = None
    base_reaction_kn: Force | None = None
    storeys: Annotated[tuple[StoreyDirection, ...], Field(max_length=MAX_STOREYS)]


@file_table
class Direction(FileTable):
    """A building in one direction.

    Attributes:
        system: A key or a row of the table of systems, an abbreviation, a list of these for a
            mix, or your own factors.
        rho: The redundancy factor ρ, 1.0 or 1.3.
        strength_loss: The largest share of a storey's strength that goes with any one element,
            where no such loss causes extreme torsion.
        perimeter_bays: The fewest bays of perimeter framing on either side.
        frame_share: The least share of the design force that the moment frames can resist alone.
        wall_share: The least share of a storey's shear that the walls resist.
        plane_share: The largest share of the force that any one plane resists.
        axial_share: A cantilever column's seismic axial load over its axial strength.
        restrained_frames: Whether stiffer parts restrain the moment frames, which shortens Ta.
        period_s: The analysed period, in s. By default, that of the mode with the most mass.
        modes: The modes of a modal analysis.
        analysis: By default modal if there is a modal base shear, and otherwise lateral-force.
        modal_base_shear_kn: Vt of the modal analysis that gave the displacements, in kN.
        force_scale: The factor by which you multiplied that analysis's forces for design.
        case_scale: The factor beyond g·Ie/R that is already in the spectrum case. It is taken out
            of the drifts.
        base_reaction_kn: The shear at the foot of the whole model, basements included, in kN.
        case_name: The load case that gave the results.
        other_cases: Further load cases. Each is checked, and the worst governs.
        includes_p_delta: Whether the analysis included P-delta effects.
        accidental_torsion: False if the results at the ends lack accidental torsion.
        torsion_in_model: Whether the modal model itself shifts the mass, so that no Ax applies.
        planar_model: Whether the results come from a model that is not 3D.
        yield_displacement_mm: The roof's displacement at first yield, in mm.
        setback_mm: The distance to the property line, in mm.
        gap_mm: The distance to the next structure, in mm.
        neighbour_displacement_mm: That structure's δM, in mm.
    """

    system: _System | None = None
    rho: Annotated[float, within(1, 1.3)] | None = None
    strength_loss: Share | None = None
    perimeter_bays: Annotated[float, within(0, 100)] | None = None
    frame_share: Annotated[float, within(0, 5)] | None = None
    wall_share: Share | None = None
    plane_share: Share | None = None
    axial_share: Share | None = None
    restrained_frames: bool | None = None
    period_s: Period | None = None
    modes: Annotated[tuple[Mode, ...], Field(max_length=1000)] | None = None
    analysis: Annotated[Analysis, one_of(Analysis)] | None = None
    modal_base_shear_kn: Force | None = None
    force_scale: Annotated[float, within(1, 100)] | None = None
    case_scale: Annotated[float, within(1, 100)] | None = None
    base_reaction_kn: Force | None = None
    case_name: Name | None = None
    other_cases: Annotated[tuple[LoadCase, ...], Field(max_length=MAX_CASES - 1)] | None = None
    includes_p_delta: bool | None = None
    accidental_torsion: bool | None = None
    torsion_in_model: bool | None = None
    planar_model: bool | None = None
    yield_displacement_mm: Annotated[float, within(0, 1e4, (0, 999))] | None = None
    setback_mm: Distance | None = None
    gap_mm: Distance | None = None
    neighbour_displacement_mm: Distance | None = None

    def __post_init__(self) -> None:
        if self.rho not in (None, *REDUNDANCY_FACTORS):
            raise InvalidInputError(Text("rho must be 1.0 or 1.3."), "rho")
        if (total := sum(mode.mass_ratio for mode in self.modes or ())) > 1.02:
            raise InvalidInputError(
                Text(
                    "The modes' mass ratios add up to {total:.2f}. Give each mode's own, not the "
                    "running sum."
                ).format(total=total),
                "modes",
            )


def _stated(part: StoreyDirection | Direction | None) -> dict[str, Any]:
    return {key: value for key, value in vars(part).items() if value is not None} if part else {}


_Members = Field(max_length=200)


@file_table
class Building(Direction):
    """A building. Without `x` and `y`, here or on a storey, it is described in one direction.

    Attributes:
        storeys: From the base up.
        name: For headings.
        risk: The risk category, I to IV. By default, the site's.
        drift_limit: The row of the allowed-drift table.
        irregularities: Your own finding on each type, such as H2 = false.
        flexible_diaphragms: Whether the floors are flexible, so that torsion is not tested.
        fault_rupture: Whether a fault can rupture the ground under the building.
        cap_sds: Whether to use the lower SDS that a low, regular building may use.
        ta_by_storeys: Whether to use Ta = 0.1 N, which a low moment frame may use.
        dead_load_kn: The model's dead load above the base, in kN, to compare W with.
        model_weight_kn: The weight of the model's mass above the base, in kN, likewise.
        weight_below_kn: The weight of the storeys below the base that the modes include, in kN.
        base_elevation_m: The elevation of the base in the model, in m.
        construction: What the notes to the table of systems ask about.
        beams: The beams to check against the limits of a concrete special moment frame.
        columns: The columns to check likewise.
        joints: The joints to check likewise.
        sni2002: The 2002 edition's own factors, which that edition needs.
        x: What holds in direction x only.
        y: What holds in direction y only.
        notices: What the reader of a workbook has to tell. It travels with the building.
    """

    system: _System = field()  # required here, and optional in a direction
    storeys: Storeys
    name: Name = ""
    risk: Annotated[str, BeforeValidator(lambda typed: parse_risk(typed).name)] | None = None
    drift_limit: Annotated[DriftLimit, one_of(DriftLimit)] = DriftLimit.OTHER
    irregularities: dict[Irregularity, bool] = field(default_factory=dict, hash=False)
    flexible_diaphragms: bool = False
    fault_rupture: bool | None = None
    cap_sds: bool = False
    ta_by_storeys: bool = False
    dead_load_kn: Force | None = None
    model_weight_kn: Force | None = None
    weight_below_kn: Force | None = None
    base_elevation_m: Annotated[float, within(-500, 9000, (-500, 999))] | None = None
    construction: Construction | None = None
    beams: Annotated[tuple[Beam, ...], _Members] = ()
    columns: Annotated[tuple[Column, ...], _Members] = ()
    joints: Annotated[tuple[Joint, ...], _Members] = ()
    sni2002: Factors2002 | None = None
    x: Direction | None = None
    y: Direction | None = None
    notices: SkipJsonSchema[Annotated[tuple[Notice, ...], Field(max_length=100)]] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("Σ height_m", self.height, *HEIGHT_RANGE)
        if self.drift_limit is DriftLimit.LOW_RISE and len(self.storeys) > MAX_LOW_RISE_STOREYS:
            raise InvalidInputError(
                Text(
                    "The low-rise drift limit is for up to 4 storeys; this building has {count}."
                ).format(count=len(self.storeys)),
                "drift_limit",
            )
        for direction in self.directions:
            with located(direction):
                self.along(direction)
        for name in () if self.directions else ON_EVERY_STOREY:
            missing = [getattr(storey, name) is None for storey in self.storeys]
            if any(missing) and not all(missing):
                message = Text(
                    "Storey {number} has no {name}. Give it for every storey or for none."
                ).format(number=missing.index(True) + 1, name=name)
                raise InvalidInputError(message, name)
        if not self.directions and self.other_cases:
            with located("other_cases"):
                self.each_case()

    @property
    def directions(self) -> tuple[str, ...]:
        """Those of "x" and "y" that are described. Empty for a building in one direction."""
        return tuple(d for d in DIRECTIONS if any(getattr(p, d) for p in (self, *self.storeys)))

    def along(self, direction: str | None = None) -> Building:
        """The building in one direction, with that direction's keys in place of the shared ones.

        Args:
            direction: "x" or "y". It may be left out where only one direction is described.

        Returns:
            A building without `x` and `y`.
        """
        known = self.directions
        if direction is None and len(known) > 1:
            raise InvalidInputError(
                Text("The building has two directions. Choose x or y with `direction`."),
                "direction",
            )
        if direction is not None and direction not in (known or DIRECTIONS):
            choices = ", ".join(known or DIRECTIONS)
            message = Text(
                "The building has no direction {typed}. For `direction`, use {known}."
            ).format(typed=quoted(direction), known=choices)
            raise InvalidInputError(message, "direction")
        if not known:
            return self
        chosen = direction or known[0]
        storeys = [_changed(s, x=None, y=None, **_stated(getattr(s, chosen))) for s in self.storeys]
        return _changed(self, x=None, y=None, storeys=storeys, **_stated(getattr(self, chosen)))

    def each_case(self) -> list[Building]:
        """A building in one direction, under each of its load cases in turn."""
        if not self.other_cases:
            return [self]
        return [_changed(self, other_cases=None), *map(self._under, self.other_cases)]

    def _under(self, case: LoadCase) -> Building:
        if len(case.storeys) != len(self.storeys):
            message = Text("The case {name} must have results for each of the {count} storeys.")
            message = message.format(name=quoted(case.case_name), count=len(self.storeys))
            raise InvalidInputError(message, "other_cases")
        storeys = [
            _changed(storey, **dict.fromkeys(OF_A_CASE) | _stated(results))
            for storey, results in zip(self.storeys, case.storeys, strict=True)
        ]
        analysis = case.analysis or (Analysis.MODAL if self.is_modal else Analysis.LATERAL_FORCE)
        own = vars(case) | {"storeys": storeys, "analysis": analysis, "other_cases": None}
        if (analysis is Analysis.MODAL) != self.is_modal:  # the factors are the first case's
            own |= {"force_scale": None, "case_scale": None}
        return _changed(self, **own)

    def with_results(
        self, direction: str | None, storeys: Mapping[str, Sequence[float]], **results: Any
    ) -> Building:
        """The building with the results of an analysis, ready for `check_building`.

        Args:
            direction: "x" or "y", or None for a building in one direction.
            storeys: By key of `StoreyDirection`, each storey's value from the base up.
            **results: Keys of `Direction`, such as `modes` and `modal_base_shear_kn`.

        Returns:
            A copy, in which these results replace those under the same keys. Further load cases,
            and what was stated of the earlier case, are dropped.
        """
        earlier = self.along(direction) if direction or not self.directions else self
        fresh = {"other_cases": (), "case_scale": 1, "case_name": "", "base_reaction_kn": None}
        results = {key: new for key, new in fresh.items() if getattr(earlier, key)} | results

        def updated(part: Part, values: dict[str, Any], **more: Any) -> Part:
            if direction and self.directions:
                values = {direction: _stated(getattr(part, direction)) | values}
            return _changed(part, **values, **more)

        changed = [
            updated(storey, dict(zip(storeys, row, strict=True)))
            for storey, *row in zip(self.storeys, *storeys.values(), strict=True)
        ]
        return updated(self, results, storeys=changed)

    @property
    def elevations(self) -> list[float]:
        """Each floor's height above the base, in m."""
        return [tidy(height) for height in accumulate(s.height_m for s in self.storeys)]

    @property
    def height(self) -> float:
        """hn, in m."""
        return self.elevations[-1]

    @property
    def storey_names(self) -> list[str]:
        """Each storey's name, or its number from the base."""
        return [storey.name or str(number) for number, storey in enumerate(self.storeys, 1)]

    @property
    def has_displacements(self) -> bool:
        """Whether the storeys' movement is known, in any direction."""
        first = self.storeys[0]
        parts = (part for part in (first, first.x, first.y) if part)
        return any((part.displacement_mm, part.drift_mm) != (None, None) for part in parts)

    @property
    def is_modal(self) -> bool:
        """Whether the results are those of a modal analysis."""
        if self.analysis is None:
            return self.modal_base_shear_kn is not None
        return self.analysis is Analysis.MODAL

    @property
    def modal_period(self) -> float | None:
        """The period of the mode with the most mass, or of a main mode that `period_s` matches."""
        if not self.modes:
            return None
        sway = max(mode.mass_ratio * mode.period_s for mode in self.modes)
        swaying = [mode for mode in self.modes if mode.mass_ratio * mode.period_s >= sway / 3]
        # A heavy basement has the most mass in a short mode, which is not the building's.
        first = max(swaying if self.weight_below_kn else self.modes, key=lambda m: m.mass_ratio)
        # Where modes are coupled, or a podium is heavy, several carry much of the mass.
        heavy = (mode for mode in self.modes if mode.mass_ratio >= first.mass_ratio / 3)
        main = (mode.period_s for mode in (*heavy, *swaying))
        stated = self.period_s or first.period_s
        nearest = min(main, key=lambda period: abs(period - stated))
        return nearest if isclose(nearest, stated, rel_tol=SAME_PERIOD) else first.period_s

    @property
    def analysed_period(self) -> float | None:
        """The shorter of `period_s` and `modal_period`, which gives the larger force, in s."""
        return min(filter(None, (self.period_s, self.modal_period)), default=None)

    @property
    def analysed_shear(self) -> float | None:
        """The base shear of the analysis that gave the displacements, in kN."""
        modal = self.modal_base_shear_kn if self.is_modal else None
        reaction = None if self.weight_below_kn else self.base_reaction_kn
        return modal or self.storeys[0].shear_kn or reaction

    @property
    def elastic_drifts(self) -> list[float] | None:
        """The size of each storey's elastic drift at the centre of mass, in mm."""
        drifts, moved = self.known("drift_mm"), self.known("displacement_mm")
        if drifts is None and moved is not None:
            drifts = [upper - lower for lower, upper in pairwise([0.0, *moved])]
        return drifts and [tidy(abs(drift)) for drift in drifts]

    def known(self, name: str) -> list[float] | None:
        """One key of every storey, from the base up, or None if a storey lacks it."""
        values = [getattr(storey, name) for storey in self.storeys]
        return None if None in values else values

    def each_storey(self, name: str) -> list[float]:
        """One key of every storey, from the base up, for a calculation that needs it."""
        if (values := self.known(name)) is None:
            raise self.lack_of(name)
        return values

    def lack_of(self, name: str) -> InvalidInputError:
        """The error for a key that a calculation needs. For a workbook, it names the table."""
        why = [notice.text for notice in self.notices if notice.code == f"missing_{name}"]
        if not why and (about := [n.text for n in self.notices if n.code == "etabs"]):
            why = list(filter(None, (where_in_etabs(name), *about)))
        return InvalidInputError(
            joined((Text("Every storey needs its {name}.").format(name=name), *why), " "), name
        )


def _changed(part: Part, **changes: Any) -> Part:
    """`dataclasses.replace`, with a fault explained in one sentence."""
    return validated(type(part), vars(part) | changes)
