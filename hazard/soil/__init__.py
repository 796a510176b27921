"""Soil logs, and the site class that follows from them."""
