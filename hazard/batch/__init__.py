"""Evaluating a portfolio of sites, from a table in memory or from a file."""

from hazard.batch.files import evaluate_file
from hazard.batch.options import BatchOptions
from hazard.batch.summary import BadRow, Counts, Summary
from hazard.batch.tables import evaluate_table
from hazard.io.limits import Limits
from hazard.io.source import ReadOptions
from hazard.io.writers.formats import FORMATS

__all__ = [
    "FORMATS",
    "BadRow",
    "BatchOptions",
    "Counts",
    "Limits",
    "ReadOptions",
    "Summary",
    "evaluate_file",
    "evaluate_table",
]
