// The Maps tab: what is installed, and adding or removing a map.

export function startMapsTab() {}
