"""The sizes and reinforcement of a concrete special moment frame's members."""

from __future__ import annotations

from typing import Annotated

from hazard.building.field_types import (
    Distance,
    FileTable,
    Force,
    Name,
    Strength,
    file_table,
    within,
)
from hazard.validation import check_optional

_Size = Annotated[float, within(50, 1e5)]
_Spacing = Annotated[float, within(10, 2000)]
_Bar = Annotated[float, within(4, 80)]
_Count = Annotated[int, within(0, 500)]
_Reduction = Annotated[float, within(0.5, 1)]


@file_table
class Member(FileTable):
    """What beams, columns and joints have in common.

    Attributes:
        name: A label, such as "B1".
        fc_mpa: The concrete's strength f'c, in MPa.
        lightweight: Whether the concrete is lightweight.
    """

    name: Name = ""
    fc_mpa: Strength | None = None
    lightweight: bool = False


@file_table
class Beam(Member):
    """A beam of a concrete special moment frame.

    Attributes:
        width_mm: bw, in mm.
        height_mm: h, in mm.
        effective_depth_mm: d, in mm.
        clear_span_mm: ln, in mm.
        column_width_mm: c2, the side of the column across the beam, in mm.
        column_depth_mm: c1, the side of the column along the beam, in mm.
        offset_mm: From the beam's axis to the column's, in mm.
        fy_mpa: The yield strength of the main bars, in MPa.
        fyt_mpa: That of the hoops, in MPa, if it differs.
        bar_mm: The diameter of the main bars, in mm.
        most_bars: The most bars at the top or at the bottom of any section.
        continuous_bars: The bars that run the whole span, at the top or the bottom: the fewer.
        negative_moment_knm: Mn at the face of the joint, with the top in tension, in kN·m.
        positive_moment_knm: Mn there with the bottom in tension, in kN·m.
        least_moment_knm: The least Mn of either sign along the span, in kN·m.
        hoop_zone_mm: The length with close hoops, from each face, in mm.
        first_hoop_mm: From the face to the first hoop, in mm.
        hoop_spacing_mm: Within that length, in mm.
        middle_spacing_mm: Beyond that length, in mm.
        has_laps: Whether the main bars have lap splices.
        lap_spacing_mm: The spacing of hoops over a lap, in mm.
        lap_distance_mm: From a lap to the nearest joint or hinge, in mm.
    """

    width_mm: _Size
    height_mm: _Size
    effective_depth_mm: _Size | None = None
    clear_span_mm: _Size | None = None
    column_width_mm: _Size | None = None
    column_depth_mm: _Size | None = None
    offset_mm: Distance = 0.0
    fy_mpa: Strength | None = None
    fyt_mpa: Strength | None = None
    bar_mm: _Bar | None = None
    most_bars: _Count | None = None
    continuous_bars: _Count | None = None
    negative_moment_knm: Force | None = None
    positive_moment_knm: Force | None = None
    least_moment_knm: Force | None = None
    hoop_zone_mm: Distance | None = None
    first_hoop_mm: _Spacing | None = None
    hoop_spacing_mm: _Spacing | None = None
    middle_spacing_mm: _Spacing | None = None
    has_laps: bool = True
    lap_spacing_mm: _Spacing | None = None
    lap_distance_mm: Distance | None = None

    def __post_init__(self) -> None:
        check_optional("effective_depth_mm", self.effective_depth_mm, 50, self.height_mm)


@file_table
class Column(Member):
    """A rectangular column of a concrete special moment frame.

    Attributes:
        width_mm: One side, in mm.
        depth_mm: The other side, in mm.
        clear_height_mm: Between the beams, in mm.
        bars: The number of main bars.
        bar_mm: Their diameter, in mm.
        fy_mpa: Their yield strength, in MPa.
        supported_bars: nl, the bars that a hoop's corner or a seismic hook holds.
        hx_mm: The largest distance between such bars, in mm.
        cover_mm: To the outside of the hoops, in mm.
        hoop_mm: The diameter of the hoops, in mm.
        fyt_mpa: Their yield strength, in MPa.
        width_legs: The number of hoop legs that are spread over the width.
        depth_legs: The number that are spread over the depth.
        hoop_zone_mm: lo, the length with close hoops at each end, in mm.
        hoop_spacing_mm: Within that length, in mm.
        middle_spacing_mm: Beyond that length, in mm.
        axial_kn: Pu, the largest factored compression, in kN.
    """

    width_mm: _Size
    depth_mm: _Size
    clear_height_mm: _Size | None = None
    bars: _Count | None = None
    bar_mm: _Bar | None = None
    fy_mpa: Strength | None = None
    supported_bars: Annotated[int, within(4, 500)] | None = None
    hx_mm: _Spacing | None = None
    cover_mm: Annotated[float, within(10, 200)] | None = None
    hoop_mm: _Bar | None = None
    fyt_mpa: Strength | None = None
    width_legs: _Count | None = None
    depth_legs: _Count | None = None
    hoop_zone_mm: Distance | None = None
    hoop_spacing_mm: _Spacing | None = None
    middle_spacing_mm: _Spacing | None = None
    axial_kn: Annotated[float, within(0, 1e8)] | None = None

    def __post_init__(self) -> None:
        check_optional("cover_mm", self.cover_mm, 0, min(self.width_mm, self.depth_mm) / 3)


@file_table
class Joint(Member):
    """A joint of a concrete special moment frame, under shear in one direction.

    Attributes:
        column_depth_mm: The side of the column along the shear, in mm.
        column_width_mm: The side across it, in mm.
        beam_width_mm: Of the beam along the shear, in mm.
        beam_height_mm: Of the deepest beam, in mm.
        offset_mm: From the beam's axis to the column's, in mm.
        beams_along: How many beams meet the joint along the shear, 1 or 2.
        beams_across: How many meet it from the sides, 0 to 2.
        cross_beam_width_mm: The width of those, in mm.
        bar_mm: The diameter of the largest beam bar that passes through, in mm.
        shear_kn: Vu in the joint, with the beam bars at 1.25 fy, in kN.
        phi: The strength reduction factor for the joint's shear.
        lightweight_factor: λ, for lightweight concrete.
        column_moments_knm: ΣMnc, in kN·m.
        beam_moments_knm: ΣMnb, in kN·m.
    """

    column_depth_mm: _Size
    column_width_mm: _Size
    beam_width_mm: _Size | None = None
    beam_height_mm: _Size | None = None
    offset_mm: Distance = 0.0
    beams_along: Annotated[int, within(1, 2)] = 1
    beams_across: Annotated[int, within(0, 2)] = 0
    cross_beam_width_mm: Distance = 0.0
    bar_mm: _Bar | None = None
    shear_kn: Force | None = None
    phi: _Reduction | None = None
    lightweight_factor: _Reduction | None = None
    column_moments_knm: Force | None = None
    beam_moments_knm: Force | None = None
