"""The calculation report: one self-contained HTML page that prints to A4."""

from hazard_maps.report.page import LONGEST_TEXT, report_html

__all__ = ["LONGEST_TEXT", "report_html"]
