"""Evaluating a portfolio of sites, from a table in memory or from a file."""

from hazard.sites.batch.files import evaluate_file
from hazard.sites.batch.options import BatchOptions
from hazard.sites.batch.summary import Summary
from hazard.sites.batch.tables import evaluate_table
from hazard.sites.reading.limits import Limits
from hazard.sites.reading.options import ReadOptions
from hazard.sites.writing.formats import FORMATS

__all__ = [
    "FORMATS",
    "BatchOptions",
    "Limits",
    "ReadOptions",
    "Summary",
    "evaluate_file",
    "evaluate_table",
]
