"""Drives the built daemon from outside: through SIP, the sim adapter and the status socket."""
