"""The symbol, name, unit and clause of every number in a building's results."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from hazard.quantities import GIVEN, TERMS, Term
from hazard.standard.editions import Edition
from hazard.text import Text, verbatim
from hazard.units import LENGTH

MM_PER_M = 1 / LENGTH.sizes["mm"]

ASSUMED = Text("assumed")
ATC_40 = verbatim("ATC-40")


@dataclass(frozen=True, slots=True, kw_only=True)
class StepTerm(Term):
    """A term that is cited by a step of the standard, whose number depends on the edition."""

    step: str = ""

    def cited(self, edition: Edition) -> StepTerm:
        return replace(self, clause=edition.cite(self.step)) if self.step else self


def _term(symbol: str, name: Text, unit: str = "", decimals: int = 3, step: str = "") -> StepTerm:
    return StepTerm(symbol, name, unit, GIVEN, decimals, step=step)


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
    "sds_capped": _term("SDS′", Text("SDS for Cs and Ev"), "g", 3, "sds_cap"),
    "r": _term("R", Text("Response modification"), "", 2, "systems"),
    "omega0": _term("Ω0", Text("Overstrength factor"), "", 2, "systems"),
    "cd": _term("Cd", Text("Deflection amplification"), "", 2, "systems"),
    "rho": _term("ρ", Text("Redundancy factor"), "", 1),
    "hn": _term("hn", Text("Height"), "m", 2),
    "n": _term("N", Text("Number of storeys"), "", 0),
    "ct": _term("Ct", Text("Period coefficient"), "", 4, "ta"),
    "x": _term("x", Text("Period exponent"), "", 2, "ta"),
    "ta": _term("Ta", Text("Approximate period"), "s", 3, "ta"),
    "cu": _term("Cu", Text("Period limit coefficient"), "", 3, "cu"),
    "t_max": _term("Cu·Ta", Text("Longest period allowed"), "s", 3, "period"),
    "t_analysed": _term("Tcalc", Text("Analysed period"), "s"),
    "t": _term("T", Text("Period used"), "s", 3, "period"),
    "cs_sds": _term("Cs,SDS", Text("Cs before its limits"), "", 4, "cs_sds"),
    "cs_max": _term("Cs,max", Text("Upper limit"), "", 4, "cs_sd1"),
    "cs_min": _term("Cs,min", Text("Lower limit"), "", 4, "cs_minimum"),
    "cs_min_s1": _term("Cs,S1", Text("Lower limit where S1 ≥ 0.6"), "", 4, "cs_minimum_s1"),
    "cs": _term("Cs", Text("Seismic response coefficient"), "", 4, "cs"),
    "c": _term("C", Text("Response factor"), "g", 3, "spectrum"),
    "i": _term("I", Text("Importance factor"), "", 2),
    "w": _term("W", Text("Seismic weight"), "kN", 1, "w"),
    "v": _term("V", Text("Base shear"), "kN", 1, "v"),
    "v_category_a": _term("ΣFx", Text("Base shear of category A"), "kN", 1, "category_a"),
    "k": _term("k", Text("Distribution exponent"), "", 3, "fx"),
    "moment_sum": _term("Σwi·hi^k", Text("Sum over the floors"), "", 0, "fx"),
    "roof_force": _term("Fn", Text("Force at the roof"), "kN", 1, "fx"),
    "overturning": _term("M", Text("Overturning at the base"), "kN·m", 1, "overturning"),
    "v_modal_min": _term("Vt,min", Text("Least modal base shear"), "kN", 1, "modal_scaling"),
    "v_modal": _term("Vt", Text("Base shear of the analysis"), "kN", 1),
    "modal_scale": _term("f", Text("Scale for modal forces"), "", 3, "modal_scaling"),
    "case_scale": _term("fc", Text("Factor in the spectrum case")),
    "v_unscaled": _term("Vt/fc", Text("Base shear without that factor"), "kN", 1),
    "v_predicted": _term("Vt,modes", Text("Base shear from the modes"), "kN", 1, "modal_response"),
    "mean_moved": _term("δmean", Text("Mean displacement of the mass"), "mm", 2),
    "t_moved": _term("Tδ", Text("Period from the displacements"), "s"),
    "spectrum_scale": _term("fs", Text("Scale to the site's spectrum"), "", 3, "modal_response"),
    "w_least": _term("Wmin", Text("Least seismic weight"), "kN", 1, "w"),
    "dead": _term("D", Text("Dead load"), "kN", 1),
    "base_elevation": _term("Z", Text("Elevation of the base"), "m", 2),
    "v_design": _term("f·Vt", Text("Base shear designed for"), "kN", 1),
    "v_drift": _term("VΔ", Text("Base shear for drift"), "kN", 1, "drift_forces"),
    "drift_scale": _term("fΔ", Text("Scale for drifts"), "", 3, "modal_drift_scaling"),
    "elastic_drift": _term("Δe", Text("Elastic drift"), "mm", 2),
    "drift": _term("Δ", Text("Storey drift"), "mm", 2, "displacement"),
    "allowed": _term("Δa", Text("Allowed drift"), "mm", 2, "allowed_drift"),
    "allowed_ratio": _term("Δa/hsx", Text("Allowed drift ratio"), "", 4, "allowed_drift"),
    "max_ratio": _term("Δ/hsx", Text("Largest drift ratio"), "", 4, "drift"),
    "hsx": _term("hsx", Text("Storey height"), "mm", 0),
    "px": _term("Px", Text("Vertical load on the storey"), "kN", 1),
    "vx": _term("Vx", Text("Storey shear"), "kN", 1, "vx"),
    "fx": _term("Fx", Text("Lateral force"), "kN", 1, "fx"),
    "wx": _term("wx", Text("Weight"), "kN", 1),
    "beta": _term("β", Text("Shear demand over capacity"), "", 2),
    "theta": _term("θ", Text("Stability coefficient"), "", 3, "theta"),
    "theta_max": _term("θmax", Text("Limit of θ"), "", 3, "theta_max"),
    "roof_displacement": _term("δn", Text("Roof displacement"), "mm", 1, "displacement"),
    "elastic": _term("δxe", Text("Elastic displacement"), "mm", 2),
    "yield_displacement": _term("δy", Text("Roof displacement at yield"), "mm", 1),
    "total_drift": _term("δn/hn", Text("Total roof drift"), "", 4),
    "inelastic_drift": _term("(δn−δy)/hn", Text("Inelastic roof drift"), "", 4),
    "share": _term("", Text("Share"), "", 3),
    "torsion": _term("Δmax/Δavg", Text("Torsion ratio"), "", 3, _PLAN),
    "stiffness": _term("K/K↑", Text("Stiffness ratio"), "", 3, _VERTICAL),
    "mass": _term("w/w′", Text("Mass ratio"), "", 3, _VERTICAL),
    "width": _term("L/L′", Text("Width ratio"), "", 3, _VERTICAL),
    "strength": _term("Vn/Vn↑", Text("Strength ratio"), "", 3, _VERTICAL),
    "largest": _term("δmax", Text("Larger end displacement"), "mm", 2),
    "mean": _term("δavg", Text("Mean end displacement"), "mm", 2),
    "ax": _term("Ax", Text("Torsion amplification"), "", 3, "ax"),
    "fpx": _term("Fpx", Text("Diaphragm force"), "kN", 1, "fpx"),
    "weight_above": _term("Σwi", Text("Weight from the floor up"), "kN", 1),
    "inelastic": _term("δM", Text("Inelastic displacement"), "mm", 1, "inelastic_displacement"),
    "neighbour": _term("δM2", Text("δM of the neighbour"), "mm", 1),
    "separation": _term("δMT", Text("Least gap"), "mm", 1, "separation"),
    "distance": _term("", Text("Distance"), "mm", 1),
    "ap": _term("ap", Text("Amplification factor"), "", 2, "component_factors"),
    "rp": _term("Rp", Text("Response modification"), "", 2, "component_factors"),
    "ip": _term("Ip", Text("Importance factor"), "", 2, "ip"),
    "wp": _term("Wp", Text("The component's weight"), "kN", 2),
    "z_ratio": _term("z/h", Text("Its height over the roof's")),
    "fp_formula": _term("Fp,0", Text("Fp before its limits"), "kN", 2, "fp"),
    "fp_min": _term("Fp,min", Text("Lower limit"), "kN", 2, "fp_limits"),
    "fp_max": _term("Fp,max", Text("Upper limit"), "kN", 2, "fp_limits"),
    "fp": _term("Fp", Text("Horizontal force"), "kN", 2, "component_force"),
    "fp_vertical": _term("Fpv", Text("Vertical force, ±"), "kN", 2, "component_force"),
}

FORCE_COLUMNS = {
    "elevation": _term("hx", Text("Height above the base"), "m", 2),
    "weight": FIGURES["wx"],
    "cvx": _term("Cvx", Text("Share of the base shear"), "", 4, "fx"),
    "force": FIGURES["fx"],
    "shear": FIGURES["vx"],
    "overturning": _term("Mx", Text("Overturning at its foot"), "kN·m", 1, "overturning"),
    "diaphragm": FIGURES["fpx"],
}

DRIFT_COLUMNS = {
    "height": replace(FIGURES["hsx"], unit="m", decimals=2),
    "elastic": FIGURES["elastic"],
    "displacement": _term("δx", Text("Amplified displacement"), "mm", 2, "displacement"),
    "drift": FIGURES["drift"],
    "allowed": FIGURES["allowed"],
    "ratio": _term("Δ/hsx", Text("Drift ratio"), "", 4, "drift"),
    "theta": FIGURES["theta"],
    "theta_max": FIGURES["theta_max"],
}


def cited_columns(columns: Mapping[str, StepTerm], edition: Edition) -> dict[str, Term]:
    return {key: term.cited(edition) for key, term in columns.items()}
