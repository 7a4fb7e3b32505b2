"""Loads a real daemon over loopback: see docs/limits.md."""
