"""Indonesian earthquake hazard and SNI 1726 design spectra, by coordinate.

The names here are the public interface. Each loads on first use, so that a lookup does not wait
for the table and GIS libraries.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hazard.errors import HazardError as HazardError
    from hazard.errors import InvalidInputError as InvalidInputError
    from hazard.sites.comparison import compare as compare
    from hazard.sites.dataset import open_map as open_map
    from hazard.sites.lookup import evaluate as evaluate
    from hazard.sites.lookup import lookup as lookup

_EXPORTS = {
    "errors": ("HazardError", "InvalidInputError"),
    "sites.comparison": ("compare",),
    "sites.dataset": ("open_map",),
    "sites.lookup": ("evaluate", "lookup"),
}
_MODULE_OF = {name: module for module, names in _EXPORTS.items() for name in names}
__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> object:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'hazard' has no attribute {name!r}")
    return getattr(import_module(f"hazard.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
