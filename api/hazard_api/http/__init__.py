"""The HTTP service. `app.create_app` builds it, and `sni-hazard serve` runs it."""
