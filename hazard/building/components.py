"""The earthquake force on a non-structural component, such as a parapet or a ceiling."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from hazard.building.sited_building import OTHER_EDITION, design_of, site_notices
from hazard.building.steps import Figure, Steps
from hazard.errors import InvalidInputError
from hazard.notices import Notice
from hazard.quantities import GIVEN
from hazard.shapes import Shape, Shaped
from hazard.sites.notices import Caution
from hazard.sites.result import SiteResult
from hazard.standard.editions import EDITIONS
from hazard.standard.loads import COMPONENTS, Component
from hazard.text import Text
from hazard.validation import check_number, choose


@dataclass(frozen=True)
class ComponentForce(Shaped):
    """The design force on one component.

    Attributes:
        site: The site.
        figures: Every step in order, with its clause and working.
        notices: The site's, and the component's.
    """

    site: SiteResult
    figures: Mapping[str, Figure]
    notices: tuple[Notice, ...]

    _shape = Shape(
        "edition is_estimate site figures notices",
        edition="site.edition",
        is_estimate="site.is_estimate",
    )

    @property
    def horizontal(self) -> float:
        """Fp, in kN."""
        return self.figures["fp"].value

    @property
    def vertical(self) -> float:
        """The force that acts with it, up or down, in kN."""
        return self.figures["fp_vertical"].value


def component_force(
    site: SiteResult,
    weight: float,
    *,
    z: float,
    h: float,
    component: str | None = None,
    ap: float | None = None,
    rp: float | None = None,
    ip: float | None = None,
) -> ComponentForce:
    """The force Fp on a non-structural component.

    Args:
        site: From `lookup`, in the building's risk category.
        weight: The component's operating weight Wp, in kN.
        z: The height of its attachment above the base, in m.
        h: The roof's height above the base, in m.
        component: "masonry-partition", "partition", "exterior-wall", "ceiling", "parapet" or
            "sign".
        ap: In place of `component`, its amplification factor.
        rp: With `ap`, its response modification factor.
        ip: Its importance factor, 1.0 or 1.5. By default 1.5 in risk category IV, and else 1.0.

    Returns:
        The horizontal and the vertical force, with every step.
    """
    design, edition = design_of(site), EDITIONS[site.edition]
    if component is not None and ap is None and rp is None:
        ap, rp = COMPONENTS[choose("component", component, Component)]
    elif component is not None or ap is None or rp is None:
        raise InvalidInputError(
            Text("Give either `component` ({kinds}), or both `ap` and `rp`.").format(
                kinds=", ".join(Component)
            ),
            "component",
        )
    ranges = {
        "weight": (0.001, 1e6),
        "z": (-100, 1000),
        "h": (1, 1000),
        "ap": (1, 2.5),
        "rp": (1, 12),
    }
    for (name, limits), value in zip(ranges.items(), (weight, z, h, ap, rp), strict=True):
        check_number(name, value, *limits)
    if ip not in (None, 1.0, 1.5):
        raise InvalidInputError(Text("`ip` must be 1.0 or 1.5."), "ip")
    notices = site_notices(site, Caution.TL_UNKNOWN)
    if ip is None:
        ip = 1.5 if site.risk == "IV" else 1.0
        notices.append(
            Notice(
                "ip_assumed",
                Text(
                    "Ip is taken as {ip:.1f}. It is 1.5 for a part that protects life or holds "
                    "hazardous contents, or that a risk IV building needs in order to run; "
                    "otherwise 1.0. Set it with `ip`."
                ).format(ip=ip),
            )
        )
    if not edition.has_building_checks:
        notices.append(Notice("rule_borrowed", OTHER_EDITION.format(title=edition.title)))
    elif design.sdc == "A":
        notices.append(
            Notice(
                "category_a",
                Text("Category A asks for no component force. These values are for information."),
            )
        )

    steps, ratio = Steps(edition), min(max(z / h, 0), 1)
    steps.note(sds=design.sds, wp=weight, z_ratio=ratio)
    steps.note(None if component else GIVEN, ap=ap, rp=rp)
    steps.note(ip=ip)
    load = design.sds * weight
    formula = "0.4·{ap}·{sds}·{wp}·(1 + 2·{z_ratio})/({rp}/{ip})"
    free = steps.add("fp_formula", 0.4 * ap * load * (1 + 2 * ratio) / (rp / ip), formula)
    least = steps.add("fp_min", 0.3 * load * ip, "0.3·{sds}·{ip}·{wp}")
    most = steps.add("fp_max", 1.6 * load * ip, "1.6·{sds}·{ip}·{wp}")
    steps.add("fp", min(max(free, least), most), "min(max({fp_formula}, {fp_min}), {fp_max})")
    steps.add("fp_vertical", 0.2 * load, "0.2·{sds}·{wp}")
    return ComponentForce(site, steps.figures, tuple(notices))
