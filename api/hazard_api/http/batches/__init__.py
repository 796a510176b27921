"""Batches over HTTP: received into a folder, evaluated by another process, and sent back."""
