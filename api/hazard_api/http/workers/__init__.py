"""Heavy work runs in worker processes, so that it never delays a lookup. See `jobs`."""
