"""Where each step stands in each edition of the standard."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from hazard.text import Text, joined, verbatim

_PARTS = (Text("clause"), Text("Table"), Text("equation"))


class Citation(NamedTuple):
    clause: str = ""
    table: str = ""
    equation: str = ""

    @property
    def text(self) -> Text:
        return joined(
            _numbered(part, number) for part, number in zip(_PARTS, self, strict=True) if number
        )


def _numbered(part: Text, number: str) -> Text:
    plural = "s" if re.search("[,–]", number) else ""
    return Text(part.en + plural, part.id) + verbatim(number)


Citations = Mapping[str, Citation]

CLAUSES_2019: Citations = {
    "risk": Citation("4.1.2", table="3"),
    "ie": Citation("4.1.2", table="4"),
    "strength": Citation("4.2.2.1"),
    "strength_seismic": Citation("4.2.2.3"),
    "allowable_stress": Citation("4.2.3.1"),
    "allowable_stress_seismic": Citation("4.2.3.3"),
    "soil_data": Citation("5.1"),
    "site_class": Citation("5.3", table="5"),
    "special_soil": Citation("5.3.1"),
    "soft_clay": Citation("5.3.2"),
    "vs": Citation("5.4.1"),
    "n": Citation("5.4.2"),
    "su": Citation("5.4.3"),
    "near_fault": Citation("6.1.1"),
    "mapped_values": Citation("6.1.2"),
    "unknown_soil": Citation("6.1.3"),
    "fa": Citation("6.2", table="6"),
    "fv": Citation("6.2", table="7"),
    "sms": Citation("6.2", equation="7"),
    "sm1": Citation("6.2", equation="8"),
    "sds": Citation("6.3", equation="9"),
    "sd1": Citation("6.3", equation="10"),
    "spectrum": Citation("6.4", equation="11–13"),
    "corner_periods": Citation("6.4"),
    "category": Citation("6.5"),
    "category_by_sds": Citation("6.5", table="8"),
    "category_by_sd1": Citation("6.5", table="9"),
    "fpga": Citation("6.7.3", table="10"),
    "pgam": Citation("6.7.3", equation="15"),
    "mcer": Citation("6.8"),
    "cv": Citation("6.11.2", table="11"),
    "vertical_mcer": Citation("6.11.2", equation="17–20"),
    "vertical": Citation("6.11.3"),
    "systems": Citation("7.2.1", table="12"),
    "rho": Citation("7.3.4"),
    "w": Citation("7.7.2"),
    "eh": Citation("7.4.2.1", equation="24"),
    "ev": Citation("7.4.2.2", equation="25"),
    "emh": Citation("7.4.3.1", equation="29"),
    "v": Citation("7.8.1", equation="30"),
    "cs_sds": Citation("7.8.1.1", equation="31"),
    "cs_sd1": Citation("7.8.1.1", equation="32"),
    "cs_tl": Citation("7.8.1.1", equation="33"),
    "cs_minimum": Citation("7.8.1.1", equation="34"),
    "cs_minimum_s1": Citation("7.8.1.1", equation="35"),
    "cu": Citation("7.8.2", table="17"),
    "ta": Citation("7.8.2.1", table="18", equation="36"),
    "fx": Citation("7.8.3", equation="40, 41"),
    "vx": Citation("7.8.4", equation="42"),
    "overturning": Citation("7.8.5"),
    "displacement": Citation("7.8.6", equation="44"),
    "allowed_drift": Citation("7.12.1", table="20"),
    "allowed_drift_rho": Citation("7.12.1.1"),
    "category_a": Citation("6.6", equation="14"),
    "fault_rupture": Citation("6.7.1"),
    "foundations": Citation("7.1.5"),
    "mixed_systems": Citation("7.2.3.3"),
    "dual_system": Citation("7.2.5.1"),
    "cantilever_columns": Citation("7.2.5.2"),
    "wall_frame": Citation("7.2.5.8"),
    "irregularity": Citation("7.3.2"),
    "plan_irregularity": Citation("7.3.2", table="13"),
    "vertical_irregularity": Citation("7.3.2", table="14"),
    "irregularity_lapses": Citation("7.3.2.2"),
    "forbidden_irregularity": Citation("7.3.3.1"),
    "extreme_weak_storey": Citation("7.3.3.2"),
    "discontinuous_elements": Citation("7.3.3.3"),
    "collector_increase": Citation("7.3.3.4"),
    "rho_of_one": Citation("7.3.4.1"),
    "rho_earned": Citation("7.3.4.2", table="15"),
    "orthogonal": Citation("7.5.3, 7.5.4"),
    "method": Citation("7.6", table="16"),
    "model": Citation("7.7.3"),
    "cs": Citation("7.8.1.1"),
    "sds_cap": Citation("7.8.1.3"),
    "period": Citation("7.8.2"),
    "ta_by_storeys": Citation("7.8.2.1", equation="37"),
    "accidental_torsion": Citation("7.8.4.2"),
    "ax": Citation("7.8.4.3", equation="43"),
    "drift": Citation("7.8.6"),
    "drift_forces": Citation("7.8.6.1, 7.8.6.2"),
    "p_delta": Citation("7.8.7"),
    "theta": Citation("7.8.7", equation="45"),
    "theta_max": Citation("7.8.7", equation="46"),
    "modal": Citation("7.9.1"),
    "modal_mass": Citation("7.9.1.1"),
    "modal_response": Citation("7.9.1.2"),
    "modal_combination": Citation("7.9.1.3"),
    "modal_scaling": Citation("7.9.1.4.1"),
    "modal_drift_scaling": Citation("7.9.1.4"),
    "modal_model": Citation("7.9.1.8"),
    "linear_history": Citation("7.9.2"),
    "linear_history_scaling": Citation("7.9.2", equation="47–50"),
    "fpx": Citation("7.10.1.1", equation="51–53"),
    "collectors": Citation("7.10.2.1"),
    "inelastic_displacement": Citation("7.12.3", equation="67"),
    "separation": Citation("7.12.3", equation="68"),
    "setback": Citation("7.12.3"),
    "ip": Citation("9.1.1"),
    "component_factors": Citation(table="25"),
    "fp": Citation("9.2.1.1", equation="85"),
    "fp_limits": Citation("9.2.1.1", equation="86, 87"),
    "component_force": Citation("9.2.1.1"),
    "nonlinear_history": Citation("11"),
    "nonlinear_damping": Citation("11.3.5"),
    "nonlinear_demand": Citation("11.4"),
    "unacceptable_response": Citation("11.4.1.1"),
    "nonlinear_drift": Citation("11.4.1.2"),
    "linear_records": Citation("7.9.2.3.1"),
    "nonlinear_records": Citation("11.2.3"),
}

# Only these tables of the older editions have been read by number.
CLAUSES_2012: Citations = {
    "fa": Citation(table="4"),
    "fv": Citation(table="5"),
    "fpga": Citation(table="8"),
    "systems": Citation(table="9"),
}
CLAUSES_2002: Citations = {"spectrum": Citation(table="5, 6")}
