"""Numbers, times, depths and magnitudes, as people write them."""
