"""The symbol, name, unit and clause of every number in a building's results."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from hazard.quantities import GIVEN, TERMS, Term
from hazard.standard.editions import Edition
from hazard.text import Language, Text, verbatim
from hazard.units import LENGTH

MM_PER_M = 1 / LENGTH.sizes["mm"]

ASSUMED = Text("assumed", "diasumsikan")
ATC_40 = verbatim("ATC-40")


@dataclass(frozen=True, slots=True, kw_only=True)
class StepTerm(Term):
    """A term that is cited by a step of the standard, whose number depends on the edition."""

    step: str = ""

    def cited(self, edition: Edition) -> StepTerm:
        return replace(self, clause=edition.cite(self.step)) if self.step else self


def _term(
    symbol: str, en: str, id: str, unit: str = "", decimals: int = 3, step: str = ""
) -> StepTerm:
    return StepTerm(symbol, Text(en, id), unit, GIVEN, decimals, step=step)


def _of_site(name: str, step: str) -> StepTerm:
    term = TERMS[name]
    return StepTerm(term.symbol, term.name, term.unit, GIVEN, term.decimals, step=step)


_PLAN, _VERTICAL = "plan_irregularity", "vertical_irregularity"

FIGURES = {
    "sds": _of_site("sds", "sds"),
    "sd1": _of_site("sd1", "sd1"),
    "s1": _of_site("s1", "mapped_values"),
    "tl": _of_site("tl", "spectrum"),
    "ts": _of_site("ts", "corner_periods"),
    "ie": _of_site("ie", "ie"),
    "sds_capped": _term("SDS′", "SDS for Cs and Ev", "SDS untuk Cs dan Ev", "g", 3, "sds_cap"),
    "r": _term("R", "Response modification", "Koefisien modifikasi respons", "", 2, "systems"),
    "omega0": _term("Ω0", "Overstrength factor", "Faktor kuat lebih", "", 2, "systems"),
    "cd": _term("Cd", "Deflection amplification", "Faktor pembesaran defleksi", "", 2, "systems"),
    "rho": _term("ρ", "Redundancy factor", "Faktor redundansi", "", 1),
    "hn": _term("hn", "Height", "Tinggi", "m", 2),
    "n": _term("N", "Number of storeys", "Jumlah tingkat", "", 0),
    "ct": _term("Ct", "Period coefficient", "Koefisien periode", "", 4, "ta"),
    "x": _term("x", "Period exponent", "Eksponen periode", "", 2, "ta"),
    "ta": _term("Ta", "Approximate period", "Periode pendekatan", "s", 3, "ta"),
    "cu": _term("Cu", "Period limit coefficient", "Koefisien batas periode", "", 3, "cu"),
    "t_max": _term("Cu·Ta", "Longest period allowed", "Batas atas periode", "s", 3, "period"),
    "t_analysed": _term("Tcalc", "Analysed period", "Periode hasil analisis", "s"),
    "t": _term("T", "Period used", "Periode yang dipakai", "s", 3, "period"),
    "cs_sds": _term("Cs,SDS", "Cs before its limits", "Cs sebelum dibatasi", "", 4, "cs_sds"),
    "cs_max": _term("Cs,max", "Upper limit", "Batas atas", "", 4, "cs_sd1"),
    "cs_min": _term("Cs,min", "Lower limit", "Batas bawah", "", 4, "cs_minimum"),
    "cs_min_s1": _term(
        "Cs,S1", "Lower limit where S1 ≥ 0.6", "Batas bawah jika S1 ≥ 0,6", "", 4, "cs_minimum_s1"
    ),
    "cs": _term("Cs", "Seismic response coefficient", "Koefisien respons seismik", "", 4, "cs"),
    "c": _term("C", "Response factor", "Faktor respons gempa", "g", 3, "spectrum"),
    "i": _term("I", "Importance factor", "Faktor keutamaan", "", 2),
    "w": _term("W", "Seismic weight", "Berat seismik", "kN", 1, "w"),
    "v": _term("V", "Base shear", "Gaya geser dasar", "kN", 1, "v"),
    "v_category_a": _term(
        "ΣFx", "Base shear of category A", "Geser dasar kategori A", "kN", 1, "category_a"
    ),
    "k": _term("k", "Distribution exponent", "Eksponen distribusi", "", 3, "fx"),
    "moment_sum": _term("Σwi·hi^k", "Sum over the floors", "Jumlah semua lantai", "", 0, "fx"),
    "roof_force": _term("Fn", "Force at the roof", "Gaya di atap", "kN", 1, "fx"),
    "overturning": _term(
        "M", "Overturning at the base", "Momen guling di dasar", "kN·m", 1, "overturning"
    ),
    "v_modal_min": _term(
        "Vt,min", "Least modal base shear", "Geser dasar ragam minimum", "kN", 1, "modal_scaling"
    ),
    "v_modal": _term("Vt", "Base shear of the analysis", "Geser dasar hasil analisis", "kN", 1),
    "modal_scale": _term(
        "f", "Scale for modal forces", "Faktor skala gaya ragam", "", 3, "modal_scaling"
    ),
    "v_design": _term("f·Vt", "Base shear designed for", "Geser dasar yang didesain", "kN", 1),
    "v_drift": _term(
        "VΔ", "Base shear for drift", "Geser dasar untuk simpangan", "kN", 1, "drift_forces"
    ),
    "drift_scale": _term(
        "fΔ", "Scale for drifts", "Faktor skala simpangan", "", 3, "modal_drift_scaling"
    ),
    "elastic_drift": _term("Δe", "Elastic drift", "Simpangan elastis", "mm", 2),
    "drift": _term("Δ", "Storey drift", "Simpangan antar tingkat", "mm", 2, "displacement"),
    "allowed": _term("Δa", "Allowed drift", "Simpangan izin", "mm", 2, "allowed_drift"),
    "allowed_ratio": _term(
        "Δa/hsx", "Allowed drift ratio", "Rasio simpangan izin", "", 4, "allowed_drift"
    ),
    "max_ratio": _term("Δ/hsx", "Largest drift ratio", "Rasio simpangan terbesar", "", 4, "drift"),
    "hsx": _term("hsx", "Storey height", "Tinggi tingkat", "mm", 0),
    "px": _term("Px", "Vertical load on the storey", "Beban vertikal tingkat", "kN", 1),
    "vx": _term("Vx", "Storey shear", "Geser tingkat", "kN", 1, "vx"),
    "fx": _term("Fx", "Lateral force", "Gaya lateral", "kN", 1, "fx"),
    "wx": _term("wx", "Weight", "Berat", "kN", 1),
    "beta": _term("β", "Shear demand over capacity", "Rasio kebutuhan geser", "", 2),
    "theta": _term("θ", "Stability coefficient", "Koefisien stabilitas", "", 3, "theta"),
    "theta_max": _term("θmax", "Limit of θ", "Batas θ", "", 3, "theta_max"),
    "roof_displacement": _term(
        "δn", "Roof displacement", "Perpindahan atap", "mm", 1, "displacement"
    ),
    "elastic": _term("δxe", "Elastic displacement", "Perpindahan elastis", "mm", 2),
    "yield_displacement": _term(
        "δy", "Roof displacement at yield", "Perpindahan atap saat leleh", "mm", 1
    ),
    "total_drift": _term("δn/hn", "Total roof drift", "Simpangan atap total", "", 4),
    "inelastic_drift": _term(
        "(δn−δy)/hn", "Inelastic roof drift", "Simpangan atap inelastis", "", 4
    ),
    "share": _term("", "Share", "Bagian", "", 3),
    "torsion": _term("Δmax/Δavg", "Torsion ratio", "Rasio torsi", "", 3, _PLAN),
    "stiffness": _term("K/K↑", "Stiffness ratio", "Rasio kekakuan", "", 3, _VERTICAL),
    "mass": _term("w/w′", "Mass ratio", "Rasio massa", "", 3, _VERTICAL),
    "width": _term("L/L′", "Width ratio", "Rasio lebar", "", 3, _VERTICAL),
    "strength": _term("Vn/Vn↑", "Strength ratio", "Rasio kekuatan", "", 3, _VERTICAL),
    "largest": _term("δmax", "Larger end displacement", "Perpindahan ujung terbesar", "mm", 2),
    "mean": _term("δavg", "Mean end displacement", "Perpindahan ujung rata-rata", "mm", 2),
    "ax": _term("Ax", "Torsion amplification", "Pembesaran torsi", "", 3, "ax"),
    "fpx": _term("Fpx", "Diaphragm force", "Gaya diafragma", "kN", 1, "fpx"),
    "weight_above": _term("Σwi", "Weight from the floor up", "Berat lantai ke atas", "kN", 1),
    "inelastic": _term(
        "δM", "Inelastic displacement", "Perpindahan inelastis", "mm", 1, "inelastic_displacement"
    ),
    "neighbour": _term("δM2", "δM of the neighbour", "δM bangunan sebelah", "mm", 1),
    "separation": _term("δMT", "Least gap", "Jarak pisah minimum", "mm", 1, "separation"),
    "distance": _term("", "Distance", "Jarak", "mm", 1),
    "ap": _term("ap", "Amplification factor", "Faktor amplifikasi", "", 2, "component_factors"),
    "rp": _term("Rp", "Response modification", "Faktor modifikasi", "", 2, "component_factors"),
    "ip": _term("Ip", "Importance factor", "Faktor keutamaan", "", 2, "ip"),
    "wp": _term("Wp", "The component's weight", "Berat komponen", "kN", 2),
    "z_ratio": _term("z/h", "Its height over the roof's", "Tingginya dibagi tinggi atap"),
    "fp_formula": _term("Fp,0", "Fp before its limits", "Fp sebelum dibatasi", "kN", 2, "fp"),
    "fp_min": _term("Fp,min", "Lower limit", "Batas bawah", "kN", 2, "fp_limits"),
    "fp_max": _term("Fp,max", "Upper limit", "Batas atas", "kN", 2, "fp_limits"),
    "fp": _term("Fp", "Horizontal force", "Gaya horizontal", "kN", 2, "component_force"),
    "fp_vertical": _term(
        "Fpv", "Vertical force, ±", "Gaya vertikal, ±", "kN", 2, "component_force"
    ),
}

FORCE_COLUMNS = {
    "elevation": _term("hx", "Height above the base", "Tinggi dari dasar", "m", 2),
    "weight": FIGURES["wx"],
    "cvx": _term("Cvx", "Share of the base shear", "Faktor distribusi vertikal", "", 4, "fx"),
    "force": FIGURES["fx"],
    "shear": FIGURES["vx"],
    "overturning": _term(
        "Mx", "Overturning at its foot", "Momen guling di kakinya", "kN·m", 1, "overturning"
    ),
    "diaphragm": FIGURES["fpx"],
}

DRIFT_COLUMNS = {
    "height": replace(FIGURES["hsx"], unit="m", decimals=2),
    "elastic": FIGURES["elastic"],
    "displacement": _term(
        "δx", "Amplified displacement", "Perpindahan diperbesar", "mm", 2, "displacement"
    ),
    "drift": FIGURES["drift"],
    "allowed": FIGURES["allowed"],
    "ratio": _term("Δ/hsx", "Drift ratio", "Rasio simpangan", "", 4, "drift"),
    "theta": FIGURES["theta"],
    "theta_max": FIGURES["theta_max"],
}


def cited_columns(columns: Mapping[str, StepTerm], edition: Edition) -> dict[str, Term]:
    return {key: term.cited(edition) for key, term in columns.items()}


def terms_dict(terms: Mapping[str, Term], language: Language) -> dict[str, Any]:
    """Figures or columns, as JSON has them."""
    return {key: each.to_dict(language) for key, each in terms.items()}
