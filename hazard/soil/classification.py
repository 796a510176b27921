"""The site class of a soil log, and what governed it (clause 5)."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from hazard.errors import InvalidInputError
from hazard.notices import Notice
from hazard.shapes import Key, Shape, Shaped
from hazard.soil.averages import AVERAGED, CLASS_LIMITS, Average, caps_of
from hazard.soil.log import SoilLayer, SoilLog, SoilLogs, Special, thickness_of
from hazard.soil.rules import LEAST_MEASURED, apply_rules, measured_thickness
from hazard.soil.triggers import Trigger, unsettled_triggers
from hazard.standard.choices import SOIL_NAMES, parse_edition, parse_soil
from hazard.standard.editions import DEFAULT_EDITION, Edition
from hazard.standard.soil import Soil
from hazard.text import Text, joined, quoted, verbatim
from hazard.validation import located

# Unknown soil is SE with a floor on Fa and FPGA, so it is worse than SE.
_BEST_FIRST = (Soil.SA, Soil.SB, Soil.SC, Soil.SD, Soil.SE, Soil.UNKNOWN, Soil.SF)
# A borehole that does not govern might do so if these were settled.
_MAY_CHANGE_CLASS = ("special_soil_mentioned", "softer_where_measured", "may_be_soft_clay")

_MOST_LISTED = 12


@dataclass(frozen=True, kw_only=True)
class SoilClassification(Shaped):
    """The site class of a borehole, or of the softest of several.

    Attributes:
        log: The borehole that gives the class.
        edition: The year of the edition.
        soil: The class, or `Soil.UNKNOWN` if less than 15 m are measured.
        governed_by: The keys of the averages and the codes of the triggers that give the class.
        averages: Those of "vs", "n", "nch" and "su" that the log has.
        triggers: The kinds of soil that set the class by themselves, met or not.
        notices: What to know before using the class.
        clause: Where the standard gives the class.
        boreholes: The result for each borehole, if there are several.
    """

    log: SoilLog
    edition: str
    soil: Soil
    governed_by: tuple[str, ...]
    averages: Mapping[str, Average]
    triggers: tuple[Trigger, ...]
    notices: tuple[Notice, ...]
    clause: Text
    boreholes: tuple[SoilClassification, ...] = ()

    _shape = Shape(
        "edition borehole site_class is_unknown name governed_by reason clause depth is_continued",
        "averages triggers layers notices boreholes",
        borehole=Key(lambda found: found.log.name or None, "The one that governs.", str | None),
        name=Key(lambda found: SOIL_NAMES[found.soil], "The class in words.", Text),
        depth="log.depth",
        is_continued="log.is_continued",
        layers="log.layers",
    )

    @property
    def site_class(self) -> str:
        """From "SA" to "SF". Unknown soil is designed as "SE"."""
        return self.soil.site_class

    @property
    def is_unknown(self) -> bool:
        """Whether too little is measured for a class, so that the rule for unknown soil applies."""
        return self.soil is Soil.UNKNOWN

    @property
    def label(self) -> Text:
        """The class, or the words for unknown soil."""
        return SOIL_NAMES[self.soil] if self.is_unknown else verbatim(self.site_class)

    @property
    def reason(self) -> Text:
        """What governed, in words."""
        if self.is_unknown:
            return Text(
                "only {measured} m of the top 30 m are measured, less than {least} m"
            ).format(measured=measured_thickness(self.log), least=LEAST_MEASURED)
        causes = [_average_cause(a) for key, a in self.averages.items() if key in self.governed_by]
        causes += [_trigger_cause(t) for t in self.triggers if t.code in self.governed_by]
        return joined(causes, "; ")


def classify_soil(log: SoilLogs, edition: str | int = DEFAULT_EDITION) -> SoilClassification:
    """Find the site class: the softest that any average or special layer gives.

    Args:
        log: A borehole, several, or the path of a file of them. To pick a borehole, name a column
            or continue the last layer, pass what `read_boreholes` returns.
        edition: The edition of the standard, which sets the cap on N.

    Returns:
        The result for the softest borehole, with that of each one in `boreholes`.
    """
    chosen = parse_edition(edition)
    if isinstance(log, str | os.PathLike):
        from hazard.soil.reading import read_boreholes

        log = read_boreholes(log)
    logs = [log] if isinstance(log, SoilLog) else list(log)
    if not logs:
        raise InvalidInputError(Text("No soil log was given."), "soil_log")
    if len(logs) == 1:
        return _classify(logs[0], chosen)
    each = []
    for number, one in enumerate(logs, 1):
        name = one.name or str(number)
        with located(quoted(name)):
            each.append(_classify(replace(one, name=name), chosen))
    softest = max(each, key=_softness)
    notices = (*_about_boreholes(each, softest), *softest.notices)
    return replace(softest, notices=notices, boreholes=tuple(each))


def stand_in_for_class(
    log: SoilLogs, edition: str, site_class: str | None, vs30: float | None
) -> tuple[str, float | None, tuple[Notice, ...]]:
    """The site class, Vs30 and notices that `lookup` takes from a log."""
    if parse_soil(site_class) is not Soil.UNKNOWN or vs30 is not None:
        raise InvalidInputError(
            Text("Give a soil log, or a site class or Vs30, not both."), "soil_log"
        )
    found = classify_soil(log, edition)
    # Rock's coefficients depend on whether Vs was measured, and only Vs can give rock.
    measured = found.averages["vs"].quantity.value if found.soil < Soil.SC else None
    source = (
        Text(
            "The soil log gives no class, so the rule for unknown soil applies: {reason} "
            "({clause})."
        )
        if found.is_unknown
        else Text(
            "Site class {site_class} comes from the soil log, governed by: {reason} ({clause})."
        )
    ).format(site_class=found.site_class, reason=found.reason, clause=found.clause)
    return found.soil.code, measured, (Notice("class_from_log", source), *found.notices)


def _classify(log: SoilLog, edition: Edition) -> SoilClassification:
    profile = log.profile
    soil, governed_by, averages, triggers = apply_rules(log, edition)
    notices = (
        *_about_depth(log, soil, edition),
        *log.notices,
        *_about_coverage(profile, averages, soil),
        *unsettled_triggers(log, soil),
        *_about_rules(profile, averages, soil, edition),
    )
    return SoilClassification(
        log=log,
        edition=edition.year,
        soil=soil,
        governed_by=governed_by,
        averages=averages,
        triggers=triggers,
        notices=notices,
        clause=edition.cite("soil_data" if soil is Soil.UNKNOWN else "site_class"),
    )


def _softness(found: SoilClassification) -> tuple[int, float]:
    """Within a class, the borehole whose lowest average is nearest to SE is the softer."""
    shares = (a.quantity.value / CLASS_LIMITS[AVERAGED[k]][0] for k, a in found.averages.items())
    return _BEST_FIRST.index(found.soil), -min(shares, default=0)


def _average_cause(average: Average) -> Text:
    quantity = average.quantity
    sign, value = ("≤", average.at_most) if average.is_bound else ("=", quantity.value)
    unit = f" {quantity.unit}".rstrip()
    return Text("{symbol} {sign} {value:.1f}{unit}").format(
        symbol=quantity.symbol, sign=sign, value=value, unit=unit
    )


def _trigger_cause(trigger: Trigger) -> Text:
    cause = (
        Text("{name} ({thickness} m, over {limit} m)")
        if trigger.limit
        else Text("{name} ({thickness} m)")
    )
    return cause.format(name=trigger.name, thickness=trigger.thickness, limit=trigger.limit)


def _about_boreholes(
    each: Sequence[SoilClassification], softest: SoilClassification
) -> Iterator[Notice]:
    classes = [verbatim(quoted(one.log.name)) + one.label for one in each[:_MOST_LISTED]]
    classes += [verbatim("…")] * (len(each) > _MOST_LISTED)
    text = Text(
        "Of {count} boreholes ({classes}), {name} is the softest and governs. Use `borehole` to "
        "pick one."
    ).format(count=len(each), classes=joined(classes), name=quoted(softest.log.name))
    differ = any(one.site_class != softest.site_class for one in each)
    yield Notice(
        "several_boreholes",
        text
        + Text(
            "A stiffer class can give larger accelerations at short periods, so check those "
            "classes too."
        )
        if differ
        else text,
    )
    for one in each:
        for notice in one.notices:
            if notice.code in _MAY_CHANGE_CLASS and one is not softest:
                yield Notice(notice.code, verbatim(f"{quoted(one.log.name)}:") + notice.text)


def _about_depth(log: SoilLog, soil: Soil, edition: Edition) -> Iterator[Notice]:
    facts = {"depth": log.depth, "clause": edition.cite("soil_data")}
    if log.is_continued:
        yield Notice(
            "log_continued",
            Text(
                "The log ends at {depth} m, and its last layer is continued to 30 m as you asked. "
                "This is an estimate, which a certified geotechnical engineer must make ({clause})."
            ).format(**facts),
        )
    elif log.is_short:
        text = Text(
            "The log ends at {depth} m, short of 30 m. The standard asks a certified geotechnical "
            "engineer to estimate the rest ({clause}). Add those layers, or use "
            "`continue_last_layer=True` if the last layer goes on to 30 m."
        ).format(**facts)
        yield Notice(
            "log_short",
            text
            if soil is Soil.UNKNOWN
            else text + Text("Here the averages are over the logged depth alone."),
        )


def _about_coverage(
    profile: Sequence[SoilLayer], averages: Mapping[str, Average], soil: Soil
) -> Iterator[Notice]:
    used = {key for key, a in averages.items() if a.counts_as is not None and not a.is_bound}
    if len({AVERAGED[key] for key in used}) < 2 and soil < Soil.SF:
        yield Notice(
            "one_measure",
            Text("The class rests on one measure. The standard asks for two of Vs, N and su."),
        )
    for key, average in averages.items():
        if average.missing and (key != "nch" or "su" in averages):
            yield _about_missing(average, soil)
    if bare := thickness_of(x for x in profile if not x.is_measured):
        yield Notice(
            "layers_unmeasured",
            Text("{thickness} m of the profile have no Vs, N or su.").format(thickness=bare),
        )
    unknown_kind = thickness_of(
        x for x in profile if x.pi is None and x.special is not Special.ROCK
    )
    if unknown_kind and "su" in averages:
        yield Notice(
            "cohesion_assumed",
            Text(
                "{thickness} m have no PI. Those layers count as cohesive if they have an su, and "
                "otherwise as cohesionless."
            ).format(thickness=unknown_kind),
        )


def _about_missing(average: Average, soil: Soil) -> Notice:
    text = Text("{symbol} is missing in {missing} m of the layers that it should cover.").format(
        symbol=average.quantity.symbol, missing=average.missing
    )
    if average.counts_as is None:
        text += Text("It is not used.")
    elif average.is_bound:
        text += Text(
            "However stiff those are, it is at most {at_most:.1f}, so it counts as {counts_as}."
        ).format(at_most=average.at_most, counts_as=average.counts_as.name)
    else:
        text += Text("It is averaged over the other {thickness} m.").format(
            thickness=average.thickness
        )
    if average.soil > max(soil, Soil.SC):
        return Notice(
            "softer_where_measured",
            text
            + Text(
                "Where it was measured it points to {soil}, which is softer: complete it before "
                "relying on this class."
            ).format(soil=average.soil.name),
        )
    return Notice("measure_incomplete", text)


def _about_rules(
    profile: Sequence[SoilLayer], averages: Mapping[str, Average], soil: Soil, edition: Edition
) -> Iterator[Notice]:
    for key, cap in caps_of(edition).items():
        if key in averages and any((getattr(layer, key) or 0) > cap for layer in profile):
            symbol, unit = averages[key].quantity.symbol, f" {averages[key].quantity.unit}".rstrip()
            yield Notice(
                f"{key}_capped",
                Text("{symbol} counts as at most {cap}{unit} in any layer.").format(
                    symbol=symbol, cap=cap, unit=unit
                ),
            )
    others = [a.counts_as for key, a in averages.items() if key != "vs"]
    if (vs := averages.get("vs")) and vs.soil < soil == Soil.SC and Soil.SC in others:
        yield Notice(
            "rock_by_vs_alone",
            Text(
                "Vs alone gives {soil}. N and su cannot give a class above SC, and the worse class "
                "governs."
            ).format(soil=vs.soil.name),
        )
    if soil is not Soil.SF:
        yield Notice(
            "special_soil_not_checked",
            Text(
                "Liquefiable, very sensitive or weakly cemented soil, peat and organic clay cannot "
                "be told from these numbers, and can make the site SF. Mark such layers in the "
                'column "special".'
            ),
        )
    if not edition.has_own_site_classes:
        yield Notice(
            "classed_by_2019",
            Text("The log is classed by the 2019 rules, not by the {year} edition's own.").format(
                year=edition.year
            ),
        )
