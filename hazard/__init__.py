"""Indonesian earthquake hazard and SNI 1726 design spectra, by coordinate.

The names in `__init__.pyi` are the public interface. Each loads on first use, so that a lookup
does not wait for the table and GIS libraries.
"""

import lazy_loader

__version__ = "0.3.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
