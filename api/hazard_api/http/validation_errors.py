"""Moved to `problems`."""

from hazard_api.http.problems import located

__all__ = ["located"]
