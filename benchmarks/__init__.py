"""Benchmarks. Each checks its counts before it prints a time, and gives times as ratios measured in the same run."""
