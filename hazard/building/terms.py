"""The symbol, name, unit and clause of every number in a lateral-force or drift result."""

from __future__ import annotations

from hazard.quantities import GIVEN, Quantity, Term, clause, table
from hazard.text import Text

SPECTRUM, BUILDINGS = clause("6"), clause("7")
SYSTEMS_TABLE = {"2019": table("12"), "2012": table("9")}
ASSUMED = Text("assumed", "diasumsikan")
EDITION_2002 = Text("SNI 03-1726-2002", "SNI 03-1726-2002")
_TABLES_2002 = Text("Tables 5 and 6", "Tabel 5 dan 6")
_BY_RISK = Text("risk category", "kategori risiko")
ATC_40, FEMA_356 = Text("ATC-40", "ATC-40"), Text("FEMA 356", "FEMA 356")


def _term(
    symbol: str, en: str, id: str, unit: str = "", decimals: int = 3, source: Text = BUILDINGS
) -> Term:
    return Term(symbol, Text(en, id), unit, source, decimals)


FIGURES = {
    "sds": _term("SDS", "Short-period acceleration", "Percepatan periode pendek", "g", 3, SPECTRUM),
    "sd1": _term("SD1", "Acceleration at 1 s", "Percepatan periode 1 detik", "g", 3, SPECTRUM),
    "s1": _term(
        "S1", "Bedrock acceleration at 1 s", "Percepatan batuan, 1 detik", "g", 3, SPECTRUM
    ),
    "tl": _term("TL", "Long-period transition", "Transisi periode panjang", "s", 1, SPECTRUM),
    "ie": _term("Ie", "Importance factor", "Faktor keutamaan", "", 2, _BY_RISK),
    "r": _term("R", "Response modification", "Koefisien modifikasi respons", "", 2),
    "omega0": _term("Ω0", "Overstrength factor", "Faktor kuat lebih", "", 2),
    "cd": _term("Cd", "Deflection amplification", "Faktor pembesaran defleksi", "", 2),
    "rho": _term("ρ", "Redundancy factor", "Faktor redundansi", "", 1, GIVEN),
    "hn": _term("hn", "Height", "Tinggi", "m", 2, GIVEN),
    "ct": _term("Ct", "Period coefficient", "Koefisien periode", "", 4),
    "x": _term("x", "Period exponent", "Eksponen periode", "", 2),
    "ta": _term("Ta", "Approximate period, Ct·hn^x", "Periode pendekatan, Ct·hn^x", "s"),
    "cu": _term("Cu", "Period limit coefficient", "Koefisien batas periode"),
    "t_max": _term("Cu·Ta", "Longest period allowed", "Batas atas periode", "s"),
    "t_analysed": _term("Tcalc", "Analysed period", "Periode hasil analisis", "s", 3, GIVEN),
    "t": _term("T", "Period used", "Periode yang dipakai", "s"),
    "cs_sds": _term("Cs,SDS", "SDS/(R/Ie)", "SDS/(R/Ie)", "", 4),
    "cs_max": _term("Cs,max", "Upper limit", "Batas atas", "", 4),
    "cs_min": _term("Cs,min", "Lower limit", "Batas bawah", "", 4),
    "cs_min_s1": _term("Cs,S1", "Lower limit where S1 ≥ 0.6", "Batas bawah jika S1 ≥ 0,6", "", 4),
    "cs": _term("Cs", "Seismic response coefficient", "Koefisien respons seismik", "", 4),
    "c": _term("C", "Response factor", "Faktor respons gempa", "g", 3, _TABLES_2002),
    "i": _term("I", "Importance factor", "Faktor keutamaan", "", 2, GIVEN),
    "w": _term("W", "Seismic weight", "Berat seismik", "kN", 1, GIVEN),
    "v": _term("V", "Base shear", "Gaya geser dasar", "kN", 1),
    "k": _term("k", "Distribution exponent", "Eksponen distribusi"),
    "overturning": _term("M", "Overturning at the base", "Momen guling di dasar", "kN·m", 1),
    "v_modal_min": _term("Vt,min", "Least modal base shear", "Geser dasar ragam minimum", "kN", 1),
    "v_modal": _term("Vt", "Modal base shear", "Gaya geser dasar ragam", "kN", 1, GIVEN),
    "modal_scale": _term("f", "Scale for modal forces", "Faktor skala gaya ragam"),
    "allowed_ratio": _term("Δa/hsx", "Allowed drift ratio", "Rasio simpangan izin", "", 4),
    "max_ratio": _term("Δ/hsx", "Largest drift ratio", "Rasio simpangan terbesar", "", 4),
    "roof_displacement": _term("δn", "Roof displacement", "Perpindahan atap", "mm", 1),
    "yield_displacement": _term(
        "δy", "The same at first yield", "Saat leleh pertama", "mm", 1, GIVEN
    ),
    "total_drift": _term("δn/hn", "Total roof drift", "Simpangan atap total", "", 4, ATC_40),
    "inelastic_drift": _term(
        "(δn−δy)/hn", "Inelastic roof drift", "Simpangan atap inelastis", "", 4, ATC_40
    ),
}

FORCE_COLUMNS = {
    "elevation": _term("hx", "Height above the base", "Tinggi dari dasar", "m", 2, GIVEN),
    "weight": _term("wx", "Weight", "Berat", "kN", 1, GIVEN),
    "cvx": _term("Cvx", "Share of the base shear", "Faktor distribusi vertikal", "", 4),
    "force": _term("Fx", "Lateral force", "Gaya lateral", "kN", 1),
    "shear": _term("Vx", "Storey shear", "Geser tingkat", "kN", 1),
    "overturning": _term("Mx", "Overturning at its foot", "Momen guling di kakinya", "kN·m", 1),
}

DRIFT_COLUMNS = {
    "height": _term("hsx", "Storey height", "Tinggi tingkat", "m", 2, GIVEN),
    "elastic": _term("δxe", "Elastic displacement", "Perpindahan elastis", "mm", 2, GIVEN),
    "displacement": _term("δx", "Amplified displacement", "Perpindahan diperbesar", "mm", 2),
    "drift": _term("Δ", "Storey drift", "Simpangan antar tingkat", "mm", 2),
    "allowed": _term("Δa", "Allowed drift", "Simpangan izin", "mm", 2),
    "ratio": _term("Δ/hsx", "Drift ratio", "Rasio simpangan", "", 4),
}


def figures(source: Text | None = None, /, **values: float | None) -> dict[str, Quantity]:
    """The values that are known, in the order given. `source` replaces their usual clause."""
    return {key: FIGURES[key].of(v, source) for key, v in values.items() if v is not None}
