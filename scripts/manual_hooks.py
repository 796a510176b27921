"""For MkDocs: list the public names by subject, so that mkdocstrings describes each one.

It cannot find them itself, because `hazard` loads them lazily.
"""

from __future__ import annotations

import hazard

# By the package that defines a name. Any other name is shared by several subjects.
SUBJECTS = {
    "sites": "Sites",
    "official": "Official values",
    "positions": "Positions",
    "batch": "Site lists",
    "io": "Reading files",
    "soil": "Soil",
    "building": "Buildings",
    "records": "Records",
    "dynamics": "The storey model",
    "mapping": "Making maps",
    "atlas": "Installed maps",
    "standard": "The standard",
    "shared": "Shared types",
    "errors": "Errors",
}


def on_page_markdown(markdown: str, **_: object) -> str:
    if (marker := "<!-- the public names -->") not in markdown:
        return markdown
    blocks = {package: [f"## {subject}"] for package, subject in SUBJECTS.items()}
    for name in sorted(dir(hazard), key=lambda name: (name[0].isupper(), name)):
        package = getattr(hazard, name).__module__.split(".")[1]
        blocks.get(package, blocks["shared"]).append(f"::: hazard.{name}")
    listed = (line for block in blocks.values() if block[1:] for line in block)
    return markdown.replace(marker, "\n\n".join(listed))
