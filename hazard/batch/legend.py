"""What a result's columns, statuses and notices mean, and where its values come from."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from hazard.atlas.atlas import Atlas
from hazard.batch.options import BatchOptions, editions_of
from hazard.io.writers.formats import Legend
from hazard.quantities import TERMS
from hazard.sites.labels import DESIGN_CATEGORY, NOTICES, QUALITY_MEANINGS
from hazard.sites.notices import WORDING
from hazard.sites.outcomes import CAUSES, Outcome, Status
from hazard.standard.editions import EDITIONS
from hazard.text import Text

Entry = tuple[str | Text, str | Text, str]

_STATUSES = {cause.status: cause.text for cause in CAUSES.values()} | {
    Status.OK: Text("The row has a result.", "Baris ini memiliki hasil."),
    Status.MISSING_POSITION: CAUSES[Outcome.NO_POSITION].text,
    Status.INVALID_POSITION: Text(
        "The position cannot be read, or is not on Earth. The message names the likely correction.",
        "Posisi tidak terbaca, atau tidak ada di bumi. Pesannya menyebut kemungkinan perbaikan.",
    ),
    Status.INVALID_INPUT: Text(
        "Another cell of the row cannot be used. The message says which.",
        "Ada sel lain di baris ini yang tidak dapat dipakai. Pesannya menyebut yang mana.",
    ),
}
_COLUMNS = {
    "status": Text("ok, or why there is no result.", "ok, atau sebab tidak ada hasil."),
    "message": Text("The cause, where the status is not ok.", "Penyebabnya, jika status bukan ok."),
    "warning": Text("Read this before using the row.", "Baca ini sebelum memakai hasilnya."),
    "quality": Text(
        "The least trusted of the values that the spectrum rests on.",
        "Mutu terendah di antara nilai yang mendasari spektrum.",
    ),
    "is_estimate": Text(
        "Whether the spectrum rests on an estimate.", "Apakah spektrum berdasarkan perkiraan."
    ),
    "edition": Text("Edition of SNI 1726.", "Edisi SNI 1726."),
    "site_class_used": Text("Site class designed for.", "Kelas situs yang dipakai."),
    "risk_used": Text("Risk category designed for.", "Kategori risiko yang dipakai."),
    "pga_quality": Text("The quality of PGA.", "Mutu nilai PGA."),
    "sdc": Text("{name}.", "{name}.").format(name=DESIGN_CATEGORY),
    "period": Text("Approximate period Ta.", "Periode pendekatan Ta."),
    "cs": Text("Seismic response coefficient at Ta.", "Koefisien respons seismik pada Ta."),
    "system_permitted": Text(
        "Whether this category and height permit the system. Blank where that depends on more.",
        "Apakah sistem diizinkan untuk kategori dan tinggi ini. Kosong jika ada syarat lain.",
    ),
    "notices": Text("Codes of the notices below.", "Kode catatan di bawah."),
    "nearest_fault": Text("The nearest installed fault.", "Sesar terpasang yang terdekat."),
    "fault_distance_km": Text("The distance to its trace.", "Jarak ke jejak sesar itu."),
    "near_fault": Text(
        "Whether it is a near-fault site. Blank where that was not checked.",
        "Apakah situs tergolong dekat sesar. Kosong jika tidak diperiksa.",
    ),
    "position_fixed": Text(
        "The correction that was made to the position, if any.",
        "Koreksi yang diterapkan pada posisi, jika ada.",
    ),
    "lat_wgs84": Text("The latitude that was read.", "Lintang yang terbaca."),
    "lon_wgs84": Text("The longitude that was read.", "Bujur yang terbaca."),
}
_OF_A_TERM = Text("{symbol}{name}.", "{symbol}{name}.")
_ENDINGS = {
    "low": Text("{of} at the low end of the 90% range.", "{of} di batas bawah rentang 90%."),
    "high": Text("{of} at the high end of the 90% range.", "{of} di batas atas rentang 90%."),
    "used": Text("The worst {of} in its range, designed for.", "{of} terburuk yang dipakai."),
    "min": Text(
        "The least {of} among the regency's villages.", "{of} terkecil di antara desa se-kabupaten."
    ),
    "max": Text(
        "The greatest {of} among the regency's villages.",
        "{of} terbesar di antara desa se-kabupaten.",
    ),
    "ratio": Text(
        "{of} of the newer edition over the older.", "{of} edisi baru dibagi edisi lama."
    ),
}
_SHAPES = {
    "sa_zero": Text("Sa at T = 0", "Sa pada T = 0"),
    "sa_plateau": Text("Sa on the plateau", "Sa maksimum"),
    "sa_long": Text("Sa on the 1/T branch", "Sa pada cabang 1/T"),
    "sdc": DESIGN_CATEGORY,
}
_UNITS = {"fault_distance_km": "km", "period": "s", "lat_wgs84": "°", "lon_wgs84": "°"}
_SOURCE_FIELDS = {
    "source": Text("Source", "Sumber"),
    "method": Text("Method", "Metode"),
    "accuracy": Text("Accuracy", "Ketelitian"),
    "licence": Text("Licence", "Lisensi"),
}


def legend_for(names: Mapping[str, str], options: BatchOptions, atlas: Atlas) -> Legend:
    """`names` maps our name for each column to the one that it has in the output."""
    sections: dict[Text, list[Entry]] = {
        Text("Sources", "Sumber"): list(_sources(options, atlas)),
        Text("Status", "Status"): [(status.value, _STATUSES[status], "") for status in Status],
        Text("Quality", "Mutu"): [(q.value, text, "") for q, text in QUALITY_MEANINGS.items()],
        Text("Columns and units", "Kolom dan satuan"): [
            (shown, *_describe(name)) for name, shown in names.items()
        ],
        NOTICES: [
            (caution.code, text.format(lowest="sdc_low", highest="sdc_high"), "")
            for caution, text in WORDING.items()
        ],
    }

    def say(text: str | Text) -> str:
        return text if isinstance(text, str) else text.say(options.language)

    return Legend(
        results_title=say(Text("Results", "Hasil")),
        title=say(Text("About", "Keterangan")),
        sections={
            say(title): [(say(term), say(meaning), unit) for term, meaning, unit in entries]
            for title, entries in sections.items()
        },
    )


def _sources(options: BatchOptions, atlas: Atlas) -> Iterator[Entry]:
    yield Text("Sampling", "Metode baca"), options.method, ""
    for edition in editions_of(options):
        for pack in atlas.packs_of(edition.year):
            yield edition.title, pack.provenance.name, ""
            for field, label in _SOURCE_FIELDS.items():
                if value := getattr(pack.provenance, field):
                    yield label, value, ""


def _describe(column: str) -> tuple[Text, str]:
    name = re.sub(rf"(?:_(?:{'|'.join(EDITIONS)}))+$", "", column)
    if name in _COLUMNS:
        return _COLUMNS[name], _UNITS.get(name, "")
    if term := TERMS.get(name):
        symbol = f"{term.symbol}: " if term.symbol else ""
        return _OF_A_TERM.format(symbol=symbol, name=term.name), term.unit
    of, _, ending = name.removeprefix("regency_").rpartition("_")
    meaning = _ENDINGS[ending].format(of=_SHAPES.get(of) or TERMS[of].symbol)
    return meaning, TERMS[of].unit if of in TERMS and ending != "ratio" else ""
