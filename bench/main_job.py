"""The zombie map of the README, for the benchmarks to give replicas and parameters of their own."""

from pathlib import Path

_LINES = (Path(__file__).resolve().parents[1] / "jobs/zombie-heatmap.toml").read_text().splitlines()

#: Its text up to the last parameter, so with every observable, and without `replicas`.
MAP = "".join(line + "\n" for line in _LINES[:_LINES.index("[record]")]
              if not line.startswith("replicas"))
