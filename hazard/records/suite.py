"""A suite of records after scaling."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from hazard.arrays import Floats
from hazard.notices import Notice
from hazard.records.criteria import Check
from hazard.records.record import Record
from hazard.sites.result import SiteResult
from hazard.text import Language


@dataclass(frozen=True, eq=False)
class ScaledMotion:
    """One record or a pair, already multiplied by `factor`, with its spectrum as scaled."""

    records: tuple[Record, ...]
    factor: float
    sa: Floats

    def to_dict(self) -> dict[str, Any]:
        return {
            "names": [record.name for record in self.records],
            "factor": self.factor,
            "pga": [round(record.pga, 6) for record in self.records],
            "sa": self.sa.round(6).tolist(),
        }


@dataclass(frozen=True, eq=False)
class ScaledSuite:
    """Spectra are 5%-damped, in g at `periods`.

    `means` has one row, or one for each direction in a linear analysis. Without a building's
    period there is no `period_range`, and nothing to check.
    """

    site: SiteResult
    scaled_to: str
    target_kind: str
    periods: Floats
    target: Floats
    means: Floats
    period_range: tuple[float, float] | None
    motions: tuple[ScaledMotion, ...]
    checks: tuple[Check, ...]
    notices: tuple[Notice, ...]

    @property
    def passed(self) -> bool | None:
        return all(check.passed for check in self.checks) if self.checks else None

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        return {
            "edition": self.site.edition,
            "is_estimate": self.is_estimate,
            "scaled_to": self.scaled_to,
            "target_kind": self.target_kind,
            "period_range": self.period_range and list(self.period_range),
            "passed": self.passed,
            "checks": [check.to_dict(language) for check in self.checks],
            "motions": [motion.to_dict() for motion in self.motions],
            "periods": self.periods.tolist(),
            "target": self.target.round(6).tolist(),
            "means": self.means.round(6).tolist(),
            "notices": [notice.to_dict(language) for notice in self.notices],
        }

    @property
    def is_estimate(self) -> bool:
        on_estimated_pga = self.scaled_to == "pgam" and any(
            notice.code == "estimated_pga" for notice in self.site.notices
        )
        return self.site.is_estimate or on_estimated_pga
