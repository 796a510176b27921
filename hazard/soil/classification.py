"""The site class of a soil log, and what governed it (clause 5)."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from hazard.errors import InvalidInputError
from hazard.notices import Notice
from hazard.soil.averages import (
    PROFILE_DEPTH,
    SITE_CLASSES,
    SU_CAP,
    Average,
    averages_of,
    n_cap,
    profile_of,
    thickness_of,
)
from hazard.soil.log import SoilLayer, SoilLog, Special
from hazard.soil.triggers import Trigger, soil_over_rock, triggers_in, unsettled_triggers
from hazard.standard.choices import SOIL_NAMES, parse_edition, parse_soil
from hazard.standard.soil import Soil
from hazard.text import Language, Text

_NO_MEASURE = Text(
    "The top 30 m of the log have no Vs, no N, and no su in a cohesive layer.",
    "Pada 30 m teratas log tidak ada Vs, N, maupun su di lapisan kohesif.",
)
_ONE_SOURCE = Text(
    "Give a soil log, or a site class or Vs30, not both.",
    "Isi log tanah, atau kelas situs atau Vs30, jangan keduanya.",
)
_BY_AVERAGE = Text("{symbol} {sign} {value:.1f}{unit}", "{symbol} {sign} {value:.1f}{unit}")
_BY_TRIGGER = Text(
    "{name} ({thickness} m, over {limit} m)", "{name} ({thickness} m, lebih dari {limit} m)"
)
_BY_ANY_THICKNESS = Text("{name} ({thickness} m)", "{name} ({thickness} m)")
_FROM_LOG = Text(
    "Site class {site_class} comes from the soil log, governed by: {reason} ({clause}).",
    "Kelas situs {site_class} berasal dari log tanah, ditentukan oleh: {reason} ({clause}).",
)
_SHORT = Text(
    "The log ends at {depth} m, short of 30 m. The averages are over that depth alone.",
    "Log berakhir di {depth} m, kurang dari 30 m. Nilai rata-rata hanya mencakup kedalaman itu.",
)
_ONE_MEASURE = Text(
    "The class rests on one measure. The standard asks for two of Vs, N and su.",
    "Kelas ini hanya berdasarkan satu parameter. Standar meminta dua dari Vs, N, dan su.",
)
_MISSING = Text(
    "{symbol} is missing in {missing} m of the layers that it should cover.",
    "{symbol} tidak ada pada {missing} m dari lapisan yang seharusnya dicakup.",
)
_AVERAGED_AS_IS = Text(
    "It is averaged over the other {thickness} m.",
    "Nilainya dirata-ratakan pada {thickness} m sisanya.",
)
_PROVES = Text(
    "However stiff those are, it is at most {at_most:.1f}, so it counts as {counts_as}.",
    "Sekeras apa pun lapisan itu, nilainya paling besar {at_most:.1f}, sehingga dihitung "
    "{counts_as}.",
)
_NOT_USED = Text("It is not used.", "Parameter ini tidak dipakai.")
_POINTS_SOFTER = Text(
    "Where it was measured it points to {soil}, which is softer: complete it before relying on "
    "this class.",
    "Di bagian yang terukur hasilnya {soil}, yang lebih lunak: lengkapi datanya sebelum memakai "
    "kelas ini.",
)
_UNMEASURED = Text(
    "{thickness} m of the profile have no Vs, N or su.",
    "{thickness} m dari profil tidak memiliki Vs, N, maupun su.",
)
_KIND_ASSUMED = Text(
    "{thickness} m have no PI. Those layers count as cohesive if they have an su, and otherwise "
    "as cohesionless.",
    "{thickness} m tidak memiliki PI. Lapisan itu dianggap kohesif jika memiliki su, dan "
    "nonkohesif jika tidak.",
)
_CAPPED = Text(
    "{symbol} counts as at most {cap}{unit} in any layer.",
    "{symbol} dihitung paling besar {cap}{unit} pada tiap lapisan.",
)
_ROCK_BY_VS = Text(
    "Vs alone gives {soil}. N and su cannot give a class above SC, and the worse class governs.",
    "Vs saja memberi {soil}. N dan su tidak dapat memberi kelas di atas SC, dan kelas terburuk "
    "yang menentukan.",
)
_NEEDS_YOUR_WORD = Text(
    "Liquefiable, very sensitive or weakly cemented soil, peat and organic clay cannot be told "
    'from these numbers, and can make the site SF. Mark such layers in the column "special".',
    "Tanah yang mudah likuifaksi, sangat sensitif, atau tersementasi lemah, gambut, dan lempung "
    "organik tidak terlihat dari angka ini, dan dapat menjadikan situs SF. Tandai lapisannya di "
    'kolom "khusus".',
)
_RULES_OF_2019 = Text(
    "The log is classed by the 2019 rules, not by the 2002 edition's own.",
    "Log diklasifikasikan menurut aturan 2019, bukan aturan edisi 2002 sendiri.",
)


@dataclass(frozen=True, kw_only=True)
class SoilClassification:
    """`governed_by` names the averages and the triggers that give the class."""

    log: SoilLog
    edition: str
    soil: Soil
    governed_by: tuple[str, ...]
    averages: Mapping[str, Average]
    triggers: tuple[Trigger, ...]
    notices: tuple[Notice, ...]

    @property
    def site_class(self) -> str:
        return self.soil.site_class

    @property
    def reason(self) -> Text:
        """What governed, in words."""
        causes = [_average_cause(a) for key, a in self.averages.items() if key in self.governed_by]
        causes += [_trigger_cause(t) for t in self.triggers if t.code in self.governed_by]
        return Text("; ".join(c.en for c in causes), "; ".join(c.id for c in causes))

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        """The object that `soil --json` prints and `/v1/soil` returns."""
        return {
            "edition": self.edition,
            "site_class": self.site_class,
            "name": SOIL_NAMES[self.soil].say(language),
            "governed_by": list(self.governed_by),
            "reason": self.reason.say(language),
            "clause": SITE_CLASSES.say(language),
            "depth": self.log.depth,
            "averages": {key: average.to_dict(language) for key, average in self.averages.items()},
            "triggers": [trigger.to_dict(language) for trigger in self.triggers],
            "layers": [asdict(layer) for layer in self.log.layers],
            "notices": [notice.to_dict(language) for notice in self.notices],
        }


def classify_soil(
    log: SoilLog | str | os.PathLike[str], edition: str | int = "2019"
) -> SoilClassification:
    """The softest class that an average or a trigger gives, for a log or the path of one."""
    if not isinstance(log, SoilLog):
        from hazard.soil.reading import read_soil_log

        log = read_soil_log(log)
    year, profile = parse_edition(edition).year, profile_of(log)
    averages = averages_of(profile, year)
    classes = {key: a.counts_as for key, a in averages.items() if a.counts_as is not None}
    triggers = list(triggers_in(log))
    if classes and max(classes.values()) < Soil.SC:
        triggers.append(soil_over_rock(profile))
    classes |= {trigger.code: trigger.soil for trigger in triggers if trigger.is_met}
    if not classes:
        raise InvalidInputError(_NO_MEASURE, "soil_log")
    soil = max(classes.values())
    notices = (
        *log.notices,
        *_about_coverage(log, profile, averages, soil),
        *unsettled_triggers(log, soil),
        *_about_rules(profile, averages, soil, year),
    )
    return SoilClassification(
        log=log,
        edition=year,
        soil=soil,
        governed_by=tuple(key for key, given in classes.items() if given is soil),
        averages=averages,
        triggers=tuple(triggers),
        notices=notices,
    )


def stand_in_for_class(
    log: SoilLog | str | os.PathLike[str], edition: str, site_class: str | None, vs30: float | None
) -> tuple[str, float | None, tuple[Notice, ...]]:
    """The site class, Vs30 and notices that `lookup` takes from a log."""
    if parse_soil(site_class) is not Soil.UNKNOWN or vs30 is not None:
        raise InvalidInputError(_ONE_SOURCE, "soil_log")
    found = classify_soil(log, edition)
    # Rock's coefficients depend on whether Vs was measured, and only Vs can give rock.
    measured = found.averages["vs"].quantity.value if found.soil < Soil.SC else None
    source = _FROM_LOG.format(site_class=found.site_class, reason=found.reason, clause=SITE_CLASSES)
    return found.site_class, measured, (Notice("class_from_log", source), *found.notices)


def _average_cause(average: Average) -> Text:
    quantity = average.quantity
    sign, value = ("≤", average.at_most) if average.is_bound else ("=", quantity.value)
    unit = f" {quantity.unit}".rstrip()
    return _BY_AVERAGE.format(symbol=quantity.symbol, sign=sign, value=value, unit=unit)


def _trigger_cause(trigger: Trigger) -> Text:
    cause = _BY_TRIGGER if trigger.limit else _BY_ANY_THICKNESS
    return cause.format(name=trigger.name, thickness=trigger.thickness, limit=trigger.limit)


def _about_coverage(
    log: SoilLog, profile: Sequence[SoilLayer], averages: Mapping[str, Average], soil: Soil
) -> Iterator[Notice]:
    if round(log.depth, 6) < PROFILE_DEPTH:
        yield Notice("log_short", _SHORT.format(depth=log.depth))
    used = {key for key, a in averages.items() if a.counts_as is not None and not a.is_bound}
    if len({key.removesuffix("ch") for key in used}) < 2 and soil is not Soil.SF:
        yield Notice("one_measure", _ONE_MEASURE)
    for key, average in averages.items():
        if average.missing and (key != "nch" or "su" in averages):
            yield _about_missing(average, soil)
    if bare := thickness_of(x for x in profile if x.vs is None and x.n is None and x.su is None):
        yield Notice("layers_unmeasured", _UNMEASURED.format(thickness=bare))
    unknown_kind = thickness_of(
        x for x in profile if x.pi is None and x.special is not Special.ROCK
    )
    if unknown_kind and "su" in averages:
        yield Notice("cohesion_assumed", _KIND_ASSUMED.format(thickness=unknown_kind))


def _about_missing(average: Average, soil: Soil) -> Notice:
    text = _MISSING.format(symbol=average.quantity.symbol, missing=average.missing)
    if average.counts_as is None:
        text += _NOT_USED
    elif average.is_bound:
        text += _PROVES.format(at_most=average.at_most, counts_as=average.counts_as.name)
    else:
        text += _AVERAGED_AS_IS.format(thickness=average.thickness)
    if average.soil > max(soil, Soil.SC):
        return Notice("softer_where_measured", text + _POINTS_SOFTER.format(soil=average.soil.name))
    return Notice("measure_incomplete", text)


def _about_rules(
    profile: Sequence[SoilLayer], averages: Mapping[str, Average], soil: Soil, edition: str
) -> Iterator[Notice]:
    caps = {"n": n_cap(edition), "su": SU_CAP}
    for key, cap in caps.items():
        if key in averages and any((getattr(layer, key) or 0) > cap for layer in profile):
            symbol, unit = averages[key].quantity.symbol, f" {averages[key].quantity.unit}".rstrip()
            yield Notice(f"{key}_capped", _CAPPED.format(symbol=symbol, cap=cap, unit=unit))
    others = [a.counts_as for key, a in averages.items() if key != "vs"]
    if (vs := averages.get("vs")) and vs.soil < soil == Soil.SC and Soil.SC in others:
        yield Notice("rock_by_vs_alone", _ROCK_BY_VS.format(soil=vs.soil.name))
    if soil is not Soil.SF:
        yield Notice("special_soil_not_checked", _NEEDS_YOUR_WORD)
    if edition == "2002":
        yield Notice("classed_by_2019", _RULES_OF_2019)
