"""What a result's columns, statuses and notices mean, and where its values come from."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from hazard.atlas.atlas import Atlas
from hazard.atlas.pack import translated
from hazard.batch.existing import results as of_existing
from hazard.batch.options import BatchOptions, editions_of
from hazard.io.writers.formats import Legend
from hazard.quantities import TERMS
from hazard.sites.labels import DESIGN_CATEGORY, NOTICES, QUALITY_MEANINGS
from hazard.sites.notices import WORDING
from hazard.sites.outcomes import CAUSES, Status, StatusReason
from hazard.standard.editions import EDITIONS
from hazard.text import Text

Entry = tuple[str | Text, str | Text, str]

_STATUSES = {cause.status: cause.text for cause in CAUSES.values()} | {
    Status.OK: Text("The row has a result."),
    Status.MISSING_POSITION: CAUSES[StatusReason.NO_POSITION].text,
    Status.INVALID_POSITION: Text(
        "The position cannot be read, or is not on Earth. The message names the likely correction."
    ),
    Status.INVALID_INPUT: Text("Another cell of the row cannot be used. The message says which."),
}
_COLUMNS = {
    "status": Text("ok, or why there is no result."),
    "message": Text("The cause, where the status is not ok."),
    "warning": Text("Read this before using the row."),
    "quality": Text("The least trusted of the values that the spectrum rests on."),
    "is_estimate": Text("Whether the spectrum rests on an estimate."),
    "edition": Text("Edition of SNI 1726."),
    "site_class_used": Text("Site class designed for."),
    "risk_used": Text("Risk category designed for."),
    "pga_quality": Text("The quality of PGA."),
    "sdc": Text("{name}.").format(name=DESIGN_CATEGORY),
    "period": Text("Approximate period Ta."),
    "cs": Text("Seismic response coefficient at Ta."),
    "system_permitted": Text(
        "Whether this category and height permit the system. Blank where that depends on more."
    ),
    "notices": Text("Codes of the notices below."),
    "official_source": Text("The ministry's service, where it gave this row's values."),
    "official_date": Text("The day on which it was asked."),
    "nearest_fault": Text("The nearest installed fault."),
    "fault_distance_km": Text("The distance to its trace."),
    "near_fault": Text("Whether it is a near-fault site. Blank where that was not checked."),
    "position_fixed": Text("The correction that was made to the position, if any."),
    "lat_wgs84": Text("The latitude that was read."),
    "lon_wgs84": Text("The longitude that was read."),
    **of_existing.MEANINGS,
}
_ENDINGS = {
    "low": Text("{of} at the low end of the 90% range."),
    "high": Text("{of} at the high end of the 90% range."),
    "used": Text("The worst {of} in its range, designed for."),
    "min": Text("The least {of} among the regency's villages."),
    "max": Text("The greatest {of} among the regency's villages."),
    "ratio": Text("{of} of the newer edition over the older."),
}
_SHAPES = {
    "sa_zero": Text("Sa at T = 0"),
    "sa_plateau": Text("Sa on the plateau"),
    "sa_long": Text("Sa on the 1/T branch"),
    "sdc": DESIGN_CATEGORY,
}
_UNITS = {"fault_distance_km": "km", "period": "s", "lat_wgs84": "°", "lon_wgs84": "°"}
_UNITS |= of_existing.UNITS
_SOURCE_FIELDS = {
    "source": Text("Source"),
    "method": Text("Method"),
    "accuracy": Text("Accuracy"),
    "licence": Text("Licence"),
}


def legend_for(names: Mapping[str, str], options: BatchOptions, atlas: Atlas) -> Legend:
    """`names` maps our name for each column to the one that it has in the output."""
    sections: dict[Text, list[Entry]] = {
        Text("Sources"): list(_sources(options, atlas)),
        Text("Status"): [(status.value, _STATUSES[status], "") for status in Status],
        Text("Quality"): [(q.value, text, "") for q, text in QUALITY_MEANINGS.items()],
        Text("Columns and units"): [(shown, *_describe(name)) for name, shown in names.items()],
        NOTICES: [
            (caution.code, text.format(lowest="sdc_low", highest="sdc_high"), "")
            for caution, text in WORDING.items()
        ],
    }

    def say(text: str | Text) -> str:
        return text if isinstance(text, str) else text.say(options.language)

    return Legend(
        results_title=say(Text("Results")),
        title=say(Text("About")),
        sections={
            say(title): [(say(term), say(meaning), unit) for term, meaning, unit in entries]
            for title, entries in sections.items()
        },
    )


def _sources(options: BatchOptions, atlas: Atlas) -> Iterator[Entry]:
    yield Text("Sampling"), options.method, ""
    for edition in editions_of(options):
        for pack in atlas.packs_of(edition.year):
            about = translated(pack.provenance, options.language)
            yield edition.title, about.name, ""
            for field, label in _SOURCE_FIELDS.items():
                if value := getattr(about, field):
                    yield label, value, ""


def _describe(column: str) -> tuple[Text, str]:
    name = re.sub(rf"(?:_(?:{'|'.join(EDITIONS)}))+$", "", column)
    if name in _COLUMNS:
        return _COLUMNS[name], _UNITS.get(name, "")
    if term := TERMS.get(name):
        symbol = f"{term.symbol}: " if term.symbol else ""
        return Text("{symbol}{name}.").format(symbol=symbol, name=term.name), term.unit
    of, _, ending = name.removeprefix("regency_").rpartition("_")
    meaning = _ENDINGS[ending].format(of=_SHAPES.get(of) or TERMS[of].symbol)
    return meaning, TERMS[of].unit if of in TERMS and ending != "ratio" else ""
