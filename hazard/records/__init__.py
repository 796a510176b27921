"""Ground-motion records: reading, response spectra, and scaling to a site."""
