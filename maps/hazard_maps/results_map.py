"""The sites of a batch on a Folium map that needs no server and no network."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import folium

from hazard.text import Language, Text
from hazard_maps.viewer.site_columns import ranking_of, site_columns
from hazard_maps.viewer.standalone import StandaloneMap

__all__ = ["results_map", "write_results_map"]


def results_map(table: Any, language: Language = "en") -> folium.Map:
    """Sites coloured by result, with a summary and the rows that have no result.

    Existing buildings are coloured by their demand ratio, and the summary is of their ranking.

    Args:
        table: What `evaluate_table` returns: Polars, pandas or geopandas.
        language: "en" or "id".

    Returns:
        A Folium map that carries its own scripts and data.
    """
    sites, ranking = site_columns(table), ranking_of(table)
    title = Text("Existing buildings") if ranking else Text("SNI 1726 site results")
    data = {"sites": sites, "ranking": ranking and ranking.to_dict(language)}
    return StandaloneMap("results-page.js", title.say(language), data, language)


def write_results_map(table: Any, path: str | os.PathLike[str], language: Language = "en") -> None:
    """`results_map` as one HTML file.

    Args:
        table: What `evaluate_table` returns.
        path: The file to write.
        language: "en" or "id".
    """
    Path(path).write_bytes(results_map(table, language).get_root().render().encode())
