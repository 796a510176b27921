"""The symbol, name, unit and decimals of every number that the storey model gives."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from hazard.building import terms as building
from hazard.building.steps import Figure, worked
from hazard.quantities import Term, term
from hazard.shapes import Key
from hazard.text import Text

STOREY_MODEL = Text("storey model")
SECONDARY_SOURCE = Text("one secondary source")

FIGURES = {
    **building.FIGURES,
    "t1": term("T1", Text("First-mode period"), "s"),
    "modes_for_90": term("", Text("Modes for 90% of the mass"), "", 0),
    "v_cqc": term("Vt,CQC", Text("Modal base shear by CQC"), "kN", 1),
    "v_srss": term("Vt,SRSS", Text("Modal base shear by SRSS"), "kN", 1),
    "v_scaled": term("Vd", Text("Scaled base shear"), "kN", 1),
    "v_elf": term("V,ELF", Text("Equivalent lateral force"), "kN", 1),
    "v_ratio": term("V/V,ELF", Text("Ratio of the base shears"), "", 2),
    "largest_eta": term("η", Text("Largest scale factor")),
    "viscous_damping": term("ζ", Text("Viscous damping")),
    "unfinished": term("", Text("Motions that collapse or do not converge"), "", 0),
    "design_drift": term("θ", Text("Design drift ratio"), "", 4),
    "higher_modes": term("ω", Text("Factor for higher modes")),
    "design_displacement": term("Δd", Text("Design displacement"), "mm", 1),
    "effective_mass": term("me", Text("Effective mass"), "t", 1),
    "effective_height": term("He", Text("Effective height"), "m"),
    "yield_drift": term("θy", Text("Drift ratio at yield"), "", 4),
    "ductility": term("μ", Text("Ductility"), "", 2),
    "damping": term("ξ", Text("Equivalent damping"), "", 4),
    "reduction": term("η", Text("Reduction of the spectrum"), "", 4),
    "effective_period": term("Te", Text("Effective period"), "s"),
    "effective_stiffness": term("Ke", Text("Effective stiffness"), "kN/m", 0),
}

MODAL_COLUMNS = {
    "shear_cqc": term("Vx,CQC", Text("Storey shear by CQC"), "kN", 1),
    "shear_srss": term("Vx,SRSS", Text("Storey shear by SRSS"), "kN", 1),
    "shear": term("f·Vx", Text("Scaled storey shear"), "kN", 1),
    "displacement_cqc": term("δe,CQC", Text("Displacement by CQC"), "mm", 2),
    "displacement_srss": term("δe,SRSS", Text("Displacement by SRSS"), "mm", 2),
    "drift_cqc": term("Δe,CQC", Text("Storey drift by CQC"), "mm", 2),
    "drift_srss": term("Δe,SRSS", Text("Storey drift by SRSS"), "mm", 2),
}

PEAK_COLUMNS = {
    "displacement": term("δ", Text("Peak displacement"), "mm", 1),
    "drift": term("Δ", Text("Peak storey drift"), "mm", 1),
    "ratio": term("Δ/hsx", Text("Peak drift ratio"), "", 4),
    "residual_drift": term("Δr", Text("Residual drift"), "mm", 1),
    "residual_ratio": term("Δr/hsx", Text("Residual drift ratio"), "", 4),
    "shear": term("Vx", Text("Peak storey shear"), "kN", 1),
    "ductility": FIGURES["ductility"],
}

DEMAND_COLUMNS = {
    "roof_displacement": FIGURES["roof_displacement"],
    "total_drift": FIGURES["total_drift"],
    "inelastic_drift": FIGURES["inelastic_drift"],
    "max_ratio": FIGURES["max_ratio"],
    "residual_ratio": PEAK_COLUMNS["residual_ratio"],
    "base_shear": FIGURES["v"],
    "ductility": FIGURES["ductility"],
}

ACCEPTANCE_COLUMNS = {
    "shear": term("Vx", Text("Design storey shear"), "kN", 1),
    "drift": term("Δ", Text("Design storey drift"), "mm", 1),
    "ratio": building.DRIFT_COLUMNS["ratio"],
}

DESIGN_COLUMNS = {
    "elevation": building.FORCE_COLUMNS["elevation"],
    "displacement": term("Δi", Text("Design displacement"), "mm", 1),
    "force": term("Fi", Text("Lateral force"), "kN", 1),
    "shear": term("Vi", Text("Storey shear"), "kN", 1),
    "force_elf": term("Fx,ELF", Text("Equivalent lateral force"), "kN", 1),
    "shear_elf": term("Vx,ELF", Text("Its storey shear"), "kN", 1),
}


def figures(source: Text, /, **values: float | None) -> dict[str, Figure]:
    """The values that are known, in the order given, each citing `source`."""
    known = {key: value for key, value in values.items() if value is not None}
    return {key: worked(FIGURES[key].of(v, source), v, "", {}) for key, v in known.items()}


def columns_key(columns: Mapping[str, Term]) -> Key:
    """The `columns` of a result's JSON. All of them are results of the storey model."""
    cited = {name: replace(each, clause=STOREY_MODEL) for name, each in columns.items()}
    return Key(lambda _: cited, "What the numbers of its tables stand for.", dict[str, Term])
