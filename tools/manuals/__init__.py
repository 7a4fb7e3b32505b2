"""Writes man pages and shell completion from what the programs say to --help."""
