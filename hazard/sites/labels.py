"""How qualities and the parts of a result are written for people."""

from hazard.atlas.layer import Quality
from hazard.official.values import SERVICE_NAME
from hazard.sites.result import SiteResult
from hazard.text import Text, verbatim

QUALITY_NAMES = {
    Quality.USER: Text("user"),
    Quality.OFFICIAL: Text("official"),
    Quality.IMPORTED: Text("imported"),
    Quality.PUBLISHED: Text("published"),
    Quality.DIGITISED: Text("digitised"),
    Quality.ESTIMATED: Text("estimated"),
    Quality.EXTRAPOLATED: Text("extrapolated"),
}

QUALITY_MEANINGS = {
    Quality.USER: Text("Typed in."),
    Quality.OFFICIAL: Text("From the ministry's service, or an official grid that you imported."),
    Quality.IMPORTED: Text("Sampled from another map that you imported."),
    Quality.PUBLISHED: Text("The 2002 zone that a publication gives for this city."),
    Quality.DIGITISED: Text("Read from the standard's map, between its contours or inside a zone."),
    Quality.ESTIMATED: Text(
        "Inferred from other official or published values: for screening, not for final design."
    ),
    Quality.EXTRAPOLATED: Text("Too far from any reading or point: an estimate with a wide range."),
}

ESTIMATE_MARK = Text("ESTIMATE, not for final design")
ZONE = Text("Zone")
DESIGN_CATEGORY = Text("Design category")
NOTICES = Text("Notices")


def service_source(result: SiteResult) -> Text | None:
    """Where and when, if a value is an answer of the ministry's service."""
    sources = (reading.source for reading in result.hazard.values() if reading)
    found = next((each for each in sources if each and each.name == SERVICE_NAME), None)
    return verbatim(f"{found.name}, {found.source}") if found else None
