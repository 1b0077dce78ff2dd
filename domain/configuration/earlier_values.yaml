# For each setting that was added after a release, the value that gives that release's behaviour.
# The settings stored with an older forecast lack the key, and take it from here.

magnitudes:
  conversion: offset
  by_source: []
methods:
  cluster:
    closing_ms: null
  gain:
    small_ms: null
updates: {enabled: false}
aftershocks: {enabled: false, margin_km: 0}
