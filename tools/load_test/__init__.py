"""Loads a real daemon over loopback: see docs/limits.md."""
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1]))  # For bench_parts.
