"""Turning the files that users have into packs."""
