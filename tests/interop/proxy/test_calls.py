"""The short form of `make interop`, with a change of transport as well."""

import unittest

from calls import place_calls


class Calls(unittest.TestCase):
    def check(self, caller, callee):
        tally = place_calls(caller, callee, calls=200, rate=500)
        self.assertEqual((tally.completed, tally.answered, tally.failed), (200, 200, 0))

    def test_udp(self):
        self.check("udp", "udp")

    def test_tcp(self):
        self.check("tcp", "tcp")

    def test_udp_to_tcp(self):
        self.check("udp", "tcp")
