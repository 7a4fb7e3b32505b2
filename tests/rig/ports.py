"""Ports that stay free between being chosen and being bound."""
import errno
import random
import socket

BLOCK = 8
# Below the ports that Linux hands out by itself, and above the daemon's default media range.
BLOCKS = range(21000, 32000, BLOCK)


def family(host):
    return socket.AF_INET6 if ":" in host else socket.AF_INET


def host_port(host, port):
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def bound(host, port, kind=socket.SOCK_DGRAM):
    sock = socket.socket(family(host), kind)
    try:
        sock.bind((host, port))
    except OSError:
        sock.close()
        raise
    return sock


def is_free(host, port, kind=socket.SOCK_DGRAM):
    try:
        bound(host, port, kind).close()
    except OSError as error:
        if error.errno != errno.EADDRINUSE:
            raise
        return False
    return True


def has_ipv6():
    try:
        return is_free("::1", 0)
    except OSError:
        return False


class Ports:
    """Tests that run at once keep apart by locks: abstract sockets, which die with their owner."""

    def __init__(self):
        self._locks = []
        self._hosts = ["127.0.0.1"] + ["::1"] * has_ipv6()

    def take(self, count=1):
        """The first of `count` consecutive ports. It is even."""
        for first in random.sample(BLOCKS, len(BLOCKS)):
            if all(self._claim(block) for block in range(first, first + count, BLOCK)):
                return first
        raise AssertionError(f"no {count} consecutive ports are free")

    def _claim(self, block):
        if block not in BLOCKS:
            return False
        lock = socket.socket(socket.AF_UNIX)
        self._locks.append(lock)
        try:
            lock.bind(f"\0iwf-test-ports-{block}")
        except OSError:
            self._locks.pop().close()
            return False
        return all(is_free(host, port, kind) for host in self._hosts
                   for port in range(block, block + BLOCK)
                   for kind in (socket.SOCK_DGRAM, socket.SOCK_STREAM))

    def close(self):
        while self._locks:
            self._locks.pop().close()
