"""The two example endpoints, over real QUIC on loopback."""

import itertools
import select
import socket
import subprocess
import threading
import unittest

from cli.program import ENVIRONMENT, PROGRAM, scratch_folder

EXAMPLES = PROGRAM.parent / "examples" / "sip3"
CALLER_HEARS = """\
connected with ALPN sips/3-h00
stream 0: SIP/2.0 180 Ringing, 0 bytes of body
stream 0: SIP/2.0 200 OK, 96 bytes of body
stream 1: BYE sips:localhost;transport=quic SIP/2.0, 0 bytes of body
stream 8: SIP/2.0 180 Ringing, 0 bytes of body
stream 8: SIP/2.0 487 Request Terminated, 0 bytes of body
"""
CALLEE_HEARS = """\
connected with ALPN sips/3-h00
stream 0: INVITE sips:bob@localhost SIP/2.0, 96 bytes of body
stream 4: ACK sips:bob@localhost SIP/2.0, 0 bytes of body
stream 1: SIP/2.0 200 OK, 0 bytes of body
stream 8: INVITE sips:away@localhost SIP/2.0, 96 bytes of body
stream 8: CANCEL frame
stream 12: ACK sips:away@localhost SIP/2.0, 0 bytes of body
"""
CAPTURED = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "env": ENVIRONMENT}


class Call(unittest.TestCase):
    def make_certificate(self):
        folder = scratch_folder(self)
        (folder / "template").write_text("cn=localhost\ndns_name=localhost\nexpiration_days=1\n")
        for step in (
            "--generate-privkey --key-type ecdsa --outfile key",
            "--generate-self-signed --load-privkey key --template template --outfile certificate",
        ):
            subprocess.run(["certtool", *step.split()], cwd=folder, check=True, capture_output=True)
        return folder / "certificate", folder / "key"

    def start_callee(self, certificate, key):
        callee = subprocess.Popen([EXAMPLES / "callee", "0", certificate, key], **CAPTURED)
        self.enterContext(callee)
        self.addCleanup(callee.kill)
        return callee, int(callee.stdout.readline().split()[-1])

    def call(self, port, trusted):
        return subprocess.run([EXAMPLES / "caller", str(port), trusted], timeout=60, **CAPTURED)

    def start_lossy_relay(self, port):
        """Drops every fourth datagram of each direction."""
        relay = self.enterContext(socket.socket(type=socket.SOCK_DGRAM))
        relay.bind(("127.0.0.1", 0))
        callee, stop = ("127.0.0.1", port), threading.Event()

        def forward():
            caller, counts = None, {True: itertools.count(1), False: itertools.count(1)}
            while not stop.is_set():
                if select.select([relay], [], [], 0.05)[0]:
                    datagram, source = relay.recvfrom(65536)
                    caller = caller or source
                    if next(counts[source == callee]) % 4 != 0:
                        relay.sendto(datagram, caller if source == callee else callee)

        thread = threading.Thread(target=forward)
        thread.start()
        self.addCleanup(thread.join)
        self.addCleanup(stop.set)
        return relay.getsockname()[1]

    def test_one_call_is_answered_and_one_is_cancelled(self):
        certificate, key = self.make_certificate()
        callee, port = self.start_callee(certificate, key)
        caller = self.call(port, certificate)
        self.assertEqual((caller.returncode, caller.stderr, caller.stdout), (0, "", CALLER_HEARS))
        heard, errors = callee.communicate(timeout=60)
        self.assertEqual((callee.returncode, errors), (0, ""))
        # The 200 to the BYE and the second INVITE are on different streams, so either may be first.
        self.assertCountEqual(heard.splitlines(), CALLEE_HEARS.splitlines())

    def test_the_calls_survive_packet_loss(self):
        certificate, key = self.make_certificate()
        _, port = self.start_callee(certificate, key)
        caller = self.call(self.start_lossy_relay(port), certificate)
        self.assertEqual((caller.returncode, caller.stderr, caller.stdout), (0, "", CALLER_HEARS))

    def test_an_unknown_certificate_is_refused(self):
        _, port = self.start_callee(*self.make_certificate())
        caller = self.call(port, self.make_certificate()[0])
        self.assertEqual((caller.returncode, caller.stdout), (1, ""))
        self.assertIn("TLS handshake failed", caller.stderr)
