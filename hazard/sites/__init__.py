"""The one array pipeline that evaluates sites, with its results, statuses and notices."""
