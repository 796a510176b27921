"""What an engineer should know about a result before using it."""

from __future__ import annotations

from dataclasses import dataclass

from hazard.shapes import Shape, Shaped
from hazard.text import Text

# Notices that say a result may be wrong or unsafe. Every front end makes them stand out.
URGENT = {
    # Sites
    "estimated",
    "likely_mistyped",
    "official_not_obtained",
    "official_far_from_map",
    "doubtful_point",
    "other_return_period",
    "held_at_2012_map",
    "possible_peak",
    "near_fault",
    "estimated_ratio",
    "ratio_on_inferred_zone",
    # Soil logs
    "half_space",
    "log_continued",
    "log_short",
    "may_be_soft_clay",
    "n_corrected",
    "namesake_column",
    "several_boreholes",
    "softer_where_measured",
    "special_soil_mentioned",
    # Buildings
    "base_above_ground",
    "basement_included",
    "case_left_out",
    "displacements_not_rising",
    "displacements_tiny",
    "drift_limit_uncertain",
    "dual_system_fails",
    "dual_system_incomplete",
    "factors_borrowed",
    "masses_low",
    "method_fails",
    "model_disagrees",
    "one_eccentricity",
    "permission_uncertain",
    "results_disagree",
    "rho_fails",
    "rho_incomplete",
    "s1_may_govern",
    "sds_cap_fails",
    "storeys_roof_first",
    "system_not_permitted",
    "weights_tiny",
    # Records
    "character_changed",
    "matched_near_fault",
    "needs_lower_period",
    "not_matched",
    "pulse_lost",
    "repeated_record",
    "unit_assumed",
    # Dynamics
    "below_lateral_force",
    "collapsed",
    "drift_concentrated",
    "high_damping",
    "not_converged",
    "period_differs",
    "period_unusual",
    "stood_after_collapse",
}


@dataclass(frozen=True, slots=True)
class Notice(Shaped):
    """Something to know before using a result.

    Attributes:
        code: A stable name for programs, such as "estimated".
        text: The sentence, whose wording may improve.
    """

    code: str
    text: Text

    _shape = Shape("code message", message="text")

    @property
    def message(self) -> str:
        """The sentence in English."""
        return self.text.en

    @property
    def is_urgent(self) -> bool:
        """Whether it says that the result may be wrong or unsafe."""
        return self.code in URGENT
