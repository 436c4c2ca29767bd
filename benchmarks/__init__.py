"""Benchmarks. Each measures bcap against its peers in one run."""
