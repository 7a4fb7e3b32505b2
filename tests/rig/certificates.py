"""A certificate authority that lasts for one test."""
import collections
import ssl
import subprocess

from .process import program
from .waiting import LIMIT

Identity = collections.namedtuple("Identity", "certificate key")


def openssl(*words):
    subprocess.run([program("openssl"), *map(str, words)], check=True, capture_output=True,
                   timeout=LIMIT)


class Authority:
    def __init__(self, folder, name="authority", parent=None):
        self.folder, self.parent = folder, parent
        self.own = self._make(name, parent, "basicConstraints=critical,CA:TRUE")
        self.file = str(self.own.certificate)

    def issue(self, name, alternative=None):
        """The certificate's file holds its chain, without the root."""
        identity = self._make(name, self, "basicConstraints=CA:FALSE",
                              f"subjectAltName={alternative or 'DNS:' + name}")
        if self.parent:
            with identity.certificate.open("a") as chain:
                chain.write(self.own.certificate.read_text())
        return identity

    def contexts(self, identity, asks_for_certificate=False, shows_certificate=True):
        """For Peer.tls. The client checks the gateway's chain."""
        server = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        client = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        server.load_cert_chain(*identity)
        server.num_tickets = 0
        server.verify_mode = ssl.CERT_REQUIRED if asks_for_certificate else ssl.CERT_NONE
        client.check_hostname = False
        if shows_certificate:
            client.load_cert_chain(*identity)
        for context in (server, client):
            context.load_verify_locations(self.file)
        return server, client

    def _make(self, name, issuer, *extensions):
        made = Identity(self.folder / f"{name}.pem", self.folder / f"{name}.key")
        signer = ("-CA", issuer.own.certificate, "-CAkey", issuer.own.key) if issuer else ()
        openssl("req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-noenc",
                "-days", 2, "-subj", f"/CN={name}", "-config", "/dev/null", *signer,
                *(word for extension in extensions for word in ("-addext", extension)),
                "-out", made.certificate, "-keyout", made.key)
        return made
