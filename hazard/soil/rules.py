"""Which class the averages and the special layers of one borehole give (clause 5)."""

from __future__ import annotations

from typing import NamedTuple

from hazard.errors import InvalidInputError
from hazard.soil.averages import Average, averages_of
from hazard.soil.log import SoilLog, Special, thickness_of
from hazard.soil.triggers import Trigger, soil_over_rock, triggers_in
from hazard.standard.editions import Edition
from hazard.standard.soil import Soil
from hazard.text import Text

# In m. The standard asks for "adequate data" and gives no figure; half of the profile is ours.
LEAST_MEASURED = 15.0


class Ruling(NamedTuple):
    """`governed_by` has the keys of the averages and the codes of the triggers that give `soil`."""

    soil: Soil
    governed_by: tuple[str, ...]
    averages: dict[str, Average]
    triggers: tuple[Trigger, ...]


def apply_rules(log: SoilLog, edition: Edition) -> Ruling:
    profile = log.profile
    averages = averages_of(profile, edition)
    classes = {key: a.counts_as for key, a in averages.items() if a.counts_as is not None}
    triggers = list(triggers_in(log, edition))
    if classes and max(classes.values()) < Soil.SC:
        triggers.append(soil_over_rock(profile, edition))
    classes |= {trigger.code: trigger.soil for trigger in triggers if trigger.is_met}
    if not classes:
        raise InvalidInputError(
            Text("The top 30 m of the log have no Vs, no N, and no su in a cohesive layer."),
            "soil_log",
        )
    soil = max(classes.values())
    if soil is not Soil.SF and measured_thickness(log) < LEAST_MEASURED:
        soil = Soil.UNKNOWN
    governed_by = tuple(key for key, given in classes.items() if given is soil)
    return Ruling(soil, governed_by, averages, tuple(triggers))


def measured_thickness(log: SoilLog) -> float:
    """Rock takes no blow count, so the engineer's word that it is rock counts as data."""
    return thickness_of(x for x in log.profile if x.is_measured or x.special is Special.ROCK)
