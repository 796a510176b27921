"""What a building must earn: ρ = 1.0, the lateral force method, and the lower SDS."""

from __future__ import annotations

from typing import NamedTuple

from hazard.building.basis import HIGH_CATEGORIES, Basis, Rule
from hazard.building.checks import Check, Outcome, all_hold, any_holds, unknown
from hazard.building.irregularities import PLAN_TYPES, TYPES
from hazard.building.steps import Figure
from hazard.building.terms import ASSUMED
from hazard.notices import Notice
from hazard.quantities import tidy
from hazard.text import Text, joined

_MOST_STRENGTH_LOSS = 0.33
_LEAST_BAYS = 2
_TALL = 48.8  # m
# The types that bar the lateral force method at any height.
BARRING_TYPES = ("H1a", "H1b", "V1a", "V1b", "V2", "V3")

_RHO = Rule("rho", Text("Redundancy", "Redundansi"), "rho_earned")
_METHOD = Rule("method", Text("Lateral force method", "Metode gaya lateral ekivalen"), "method")
_SDS_CAP = Rule("sds_cap", Text("Lower SDS", "SDS yang direduksi"), "sds_cap")

_RHO_ASSUMED = Notice(
    "rho_assumed",
    Text(
        "rho is not given, so the larger value, 1.3, is used. Set it to 1.0 where the standard "
        "allows that.",
        "rho tidak diisi, sehingga dipakai nilai yang lebih besar, 1,3. Isi 1,0 jika standar "
        "mengizinkannya.",
    ),
)
_RHO_LOW = Text("Below category D, ρ may be 1.0.", "Di bawah kategori D, ρ boleh 1,0.")
_RHO_EARNED = Text("The building earns ρ = 1.0.", "Bangunan memenuhi syarat ρ = 1,0.")
_RHO_TO_EARN = Text(
    "In categories D to F, ρ = 1.0 must be earned in every storey with over 35% of V. Either no "
    "single element holds over 33% of its strength, or all plans are regular and each side has "
    "two perimeter bays in each direction. Extreme torsion (H1b) rules it out.",
    "Pada kategori D sampai F, ρ = 1,0 harus dibuktikan di setiap tingkat yang memikul lebih dari "
    "35% V. Tidak ada satu elemen pun yang memegang lebih dari 33% kekuatannya, atau semua denah "
    "beraturan dan tiap sisi memiliki dua bentang perimeter pada tiap arah. Torsi berlebihan (H1b) "
    "menggugurkannya.",
)
_RHO_REPLACED = Text(
    "This building does not earn it, so 1.3 is used here.",
    "Bangunan ini tidak memenuhinya, sehingga di sini dipakai 1,3.",
)

_ALWAYS = Text(
    "It is always permitted in category {category}.", "Selalu diizinkan pada kategori {category}."
)
_LOW_BUILDING = Text(
    "It is permitted for up to 2 storeys in risk category I or II.",
    "Diizinkan sampai 2 tingkat pada kategori risiko I atau II.",
)
_NOT_BARRED = Text(
    "It is permitted up to 48.8 m without the irregularities H1, V1, V2 and V3.",
    "Diizinkan sampai 48,8 m tanpa ketidakberaturan H1, V1, V2, dan V3.",
)
_REGULAR_AND_STIFF = Text(
    "Above 48.8 m it is permitted only for a regular building with T < 3.5 Ts.",
    "Di atas 48,8 m hanya diizinkan untuk bangunan beraturan dengan T < 3,5 Ts.",
)
_HAS_TYPES = Text("This building has: {types}.", "Bangunan ini memiliki: {types}.")
_TOO_FLEXIBLE = Text(
    "This building is {height} m, and T = {period:.2f} s against 3.5 Ts = {limit:.2f} s.",
    "Tinggi bangunan ini {height} m, dan T = {period:.2f} s terhadap 3,5 Ts = {limit:.2f} s.",
)
_USE_MODAL = Text(
    "The method is NOT PERMITTED here: use a modal or a response history analysis. Its V still "
    "serves to scale a modal analysis.",
    "Metode ini TIDAK DIIZINKAN di sini: gunakan analisis ragam atau riwayat waktu. V-nya tetap "
    "dipakai untuk menskalakan analisis ragam.",
)

_CAP_APPLIED = Text("Cs and Ev use the lower SDS.", "Cs dan Ev memakai SDS yang direduksi.")
_CAP_UNUSED = Text(
    "SDS is not above 1.0, so nothing changes.", "SDS tidak melebihi 1,0, sehingga tidak berubah."
)
_CAP_WITHHELD = Text(
    "The full SDS is used. The lower one asks for: {conditions}.",
    "Dipakai SDS penuh. SDS yang direduksi mensyaratkan: {conditions}.",
)
_CAP_CONDITIONS = (
    Text("a regular building", "bangunan beraturan"),
    Text("at most 5 storeys", "paling banyak 5 tingkat"),
    Text("T of at most 0.5 s", "T paling lama 0,5 s"),
    Text("an earned ρ of 1.0", "ρ = 1,0 yang terbukti"),
    Text("a site class other than SE and SF", "kelas situs selain SE dan SF"),
    Text("risk category I or II", "kategori risiko I atau II"),
)


class Redundancy(NamedTuple):
    rho: Figure
    check: Check
    notices: tuple[Notice, ...] = ()


def redundancy(basis: Basis) -> Redundancy:
    """The given ρ, unless the building is known not to earn it."""
    given, edition, steps = basis.building.rho, basis.edition, basis.steps()
    earned, needs = _earns_rho(basis)
    is_low = basis.category not in HIGH_CATEGORIES
    clause = edition.cite("rho_of_one" if is_low else "rho_earned")
    is_sure = earned or basis.design.sdc_high not in HIGH_CATEGORIES
    if given == 1 and earned is False and not is_low:
        rho = steps.figure("rho", 1.3, "", clause)
    elif given:
        rho = steps.figure("rho", given)
    elif is_sure and edition.has_building_checks:
        rho = steps.figure("rho", 1.0, "", clause)
    else:
        rho = steps.figure("rho", 1.3, "", ASSUMED)
    least = steps.figure("rho", 1.0 if is_low or earned else 1.3, "", clause)
    value = steps.figure("rho", given) if given else rho
    fields = {"value": value, "relation": "≥", "limit": least, "clause": clause}
    if value.value >= least.value:
        note = _RHO_LOW if is_low else _RHO_EARNED if earned else None
        check = basis.check(_RHO, Outcome.PASSES, note, **fields)
    elif earned is None:
        check = basis.lacking(_RHO, *needs, note=_RHO_TO_EARN, **fields)
    else:
        check = basis.check(_RHO, Outcome.FAILS, _RHO_TO_EARN + _RHO_REPLACED, **fields)
    return Redundancy(rho, check, (_RHO_ASSUMED,) if rho.clause == ASSUMED else ())


def _earns_rho(basis: Basis) -> tuple[bool | None, tuple[str, ...]]:
    found, whole, loss = basis.irregularities, basis.whole, basis.building.strength_loss
    own = (part.perimeter_bays if part else None for part in (whole.x, whole.y))
    bays = [whole.perimeter_bays if count is None else count for count in own]
    ways = {
        "strength_loss": None if loss is None else loss <= _MOST_STRENGTH_LOSS,
        "perimeter_bays": all_hold(None if n is None else n >= _LEAST_BAYS for n in bays),
    }
    by_bays = all_hold((ways["perimeter_bays"], found.lacks(*PLAN_TYPES)))
    earned = all_hold((any_holds((ways["strength_loss"], by_bays)), found.lacks("H1b")))
    if ways["strength_loss"]:
        return earned, found.needs("H1b")
    return earned, found.needs(*PLAN_TYPES) if ways["perimeter_bays"] else unknown(ways)


def method_check(basis: Basis, period: float) -> Check:
    """Whether the lateral force method is permitted. `period` is not capped at Cu·Ta."""
    building, found = basis.building, basis.irregularities
    if basis.category not in HIGH_CATEGORIES:
        return basis.check(_METHOD, Outcome.PASSES, _ALWAYS.format(category=basis.category))
    if basis.site.risk in ("I", "II") and len(building.storeys) <= 2:
        return basis.check(_METHOD, Outcome.PASSES, _LOW_BUILDING)
    steps, is_tall = basis.steps(), building.height > _TALL
    types, note = (TYPES, _REGULAR_AND_STIFF) if is_tall else (BARRING_TYPES, _NOT_BARRED)
    permitted = found.lacks(*types)
    value, relation, limit = steps.figure("hn", building.height), "≤", steps.figure("hn", _TALL)
    if is_tall:
        ts = basis.design.ts
        value, relation = steps.figure("t", period), "<"
        limit = steps.figure("t", 3.5 * ts, "3.5·{ts}", basis.edition.cite("method"), ts=ts)
        if value.value >= limit.value:
            permitted = False
            note += _TOO_FLEXIBLE.format(height=building.height, period=period, limit=limit.value)
    if present := found.found(*types):
        note += _HAS_TYPES.format(types=found.named(*present))
    if permitted is False:
        note += _USE_MODAL
    needs = found.needs(*types) if permitted is None else ()
    numbers = {} if present else {"value": value, "relation": relation, "limit": limit}
    return basis.check(_METHOD, Outcome.of(permitted), note, needs=needs, **numbers)


def sds_cap_check(basis: Basis, period: float) -> Check:
    """The lower SDS is this check's value, if it passes."""
    sds, found = basis.design.sds, basis.irregularities
    if tidy(sds) <= 1:
        return basis.check(_SDS_CAP, Outcome.NOT_APPLICABLE, _CAP_UNUSED)
    earned, needs = _earns_rho(basis)
    states = (
        found.lacks(*TYPES),
        len(basis.building.storeys) <= 5,
        period <= 0.5,
        earned,
        basis.site.site_class not in ("SE", "SF"),
        basis.site.risk in ("I", "II"),
    )
    if allowed := all_hold(states):
        value = basis.steps().figure(
            "sds_capped", max(1, 0.7 * sds), "max(1.0, 0.7·{sds})", sds=sds
        )
        note = _CAP_APPLIED if basis.edition.has_building_checks else None
        return basis.check(_SDS_CAP, Outcome.PASSES, note, value=value)
    unmet = joined(text for text, state in zip(_CAP_CONDITIONS, states, strict=True) if not state)
    lacking = (*found.needs(*TYPES), *(needs if earned is None else ())) if allowed is None else ()
    note = _CAP_WITHHELD.format(conditions=unmet)
    return basis.check(_SDS_CAP, Outcome.of(allowed), note, needs=tuple(dict.fromkeys(lacking)))
