"""Speed, as ratios measured side by side in one run. Start it with scripts/benchmark.sh."""
