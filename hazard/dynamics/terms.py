"""The symbol, name, unit and decimals of every number that the storey model gives."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from hazard.building import terms as building
from hazard.building.steps import Figure, worked
from hazard.quantities import Term, term
from hazard.text import Language, Text

STOREY_MODEL = Text("storey model", "model tingkat")
SECONDARY_SOURCE = Text("one secondary source", "satu sumber sekunder")

FIGURES = {
    **building.FIGURES,
    "t1": term("T1", "First-mode period", "Periode ragam pertama", "s"),
    "modes_for_90": term("", "Modes for 90% of the mass", "Jumlah ragam untuk 90% massa", "", 0),
    "v_cqc": term("Vt,CQC", "Modal base shear by CQC", "Geser dasar ragam menurut CQC", "kN", 1),
    "v_srss": term(
        "Vt,SRSS", "Modal base shear by SRSS", "Geser dasar ragam menurut SRSS", "kN", 1
    ),
    "v_scaled": term("Vd", "Scaled base shear", "Geser dasar terskala", "kN", 1),
    "v_elf": term("V,ELF", "Equivalent lateral force", "Gaya lateral ekivalen", "kN", 1),
    "v_ratio": term("V/V,ELF", "Ratio of the base shears", "Rasio gaya geser dasar", "", 2),
    "largest_eta": term("η", "Largest scale factor", "Faktor skala terbesar"),
    "design_drift": term("θ", "Design drift ratio", "Rasio simpangan rencana", "", 4),
    "higher_modes": term("ω", "Factor for higher modes", "Faktor ragam tinggi"),
    "design_displacement": term("Δd", "Design displacement", "Perpindahan rencana", "mm", 1),
    "effective_mass": term("me", "Effective mass", "Massa efektif", "t", 1),
    "effective_height": term("He", "Effective height", "Tinggi efektif", "m"),
    "yield_drift": term("θy", "Drift ratio at yield", "Rasio simpangan leleh", "", 4),
    "ductility": term("μ", "Ductility", "Daktilitas", "", 2),
    "damping": term("ξ", "Equivalent damping", "Redaman ekivalen", "", 4),
    "reduction": term("η", "Reduction of the spectrum", "Reduksi spektrum", "", 4),
    "effective_period": term("Te", "Effective period", "Periode efektif", "s"),
    "effective_stiffness": term("Ke", "Effective stiffness", "Kekakuan efektif", "kN/m", 0),
}

MODAL_COLUMNS = {
    "shear_cqc": term("Vx,CQC", "Storey shear by CQC", "Geser tingkat, CQC", "kN", 1),
    "shear_srss": term("Vx,SRSS", "Storey shear by SRSS", "Geser tingkat, SRSS", "kN", 1),
    "shear": term("f·Vx", "Scaled storey shear", "Geser tingkat terskala", "kN", 1),
    "displacement_cqc": term("δe,CQC", "Displacement by CQC", "Perpindahan, CQC", "mm", 2),
    "displacement_srss": term("δe,SRSS", "Displacement by SRSS", "Perpindahan, SRSS", "mm", 2),
    "drift_cqc": term("Δe,CQC", "Storey drift by CQC", "Simpangan tingkat, CQC", "mm", 2),
    "drift_srss": term("Δe,SRSS", "Storey drift by SRSS", "Simpangan tingkat, SRSS", "mm", 2),
}

PEAK_COLUMNS = {
    "displacement": term("δ", "Peak displacement", "Perpindahan puncak", "mm", 1),
    "drift": term("Δ", "Peak storey drift", "Simpangan tingkat puncak", "mm", 1),
    "ratio": term("Δ/hsx", "Peak drift ratio", "Rasio simpangan puncak", "", 4),
    "residual_drift": term("Δr", "Residual drift", "Simpangan sisa", "mm", 1),
    "residual_ratio": term("Δr/hsx", "Residual drift ratio", "Rasio simpangan sisa", "", 4),
    "shear": term("Vx", "Peak storey shear", "Geser tingkat puncak", "kN", 1),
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
    "shear": term("Vx", "Design storey shear", "Geser tingkat desain", "kN", 1),
    "drift": term("Δ", "Design storey drift", "Simpangan tingkat desain", "mm", 1),
    "ratio": building.DRIFT_COLUMNS["ratio"],
}

DESIGN_COLUMNS = {
    "elevation": building.FORCE_COLUMNS["elevation"],
    "displacement": term("Δi", "Design displacement", "Perpindahan rencana", "mm", 1),
    "force": term("Fi", "Lateral force", "Gaya lateral", "kN", 1),
    "shear": term("Vi", "Storey shear", "Geser tingkat", "kN", 1),
    "force_elf": term("Fx,ELF", "Equivalent lateral force", "Gaya lateral ekivalen", "kN", 1),
    "shear_elf": term("Vx,ELF", "Its storey shear", "Geser tingkatnya", "kN", 1),
}


def figures(source: Text, /, **values: float | None) -> dict[str, Figure]:
    """The values that are known, in the order given, each citing `source`."""
    known = {key: value for key, value in values.items() if value is not None}
    return {key: worked(FIGURES[key].of(v, source), v, "", {}) for key, v in known.items()}


def column_dicts(columns: Mapping[str, Term], language: Language) -> dict[str, Any]:
    """What the numbers of a table stand for. All of them are results of the storey model."""
    source = {"clause": STOREY_MODEL.say(language)}
    return {key: each | source for key, each in building.terms_dict(columns, language).items()}
