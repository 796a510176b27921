"""Moved to `wording`."""

from hazard_api.http.wording import language_of

__all__ = ["language_of"]
