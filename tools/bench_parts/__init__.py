"""Measures iwfd beside its peers: see docs/performance.md."""
