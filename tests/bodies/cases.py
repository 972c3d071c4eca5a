"""What the end-to-end tests of bodies and profiles share."""

import base64
import json
import re
import unittest

from cli.program import check, run, scratch_folder, shared_file


def message(start, *headers, body=""):
    """`body` has LF for CRLF, and <LF> for an LF alone."""
    content = body.replace("\n", "\r\n").replace("<LF>", "\n").encode("latin-1")
    head = "".join(line + "\r\n" for line in (start, *headers, f"Content-Length: {len(content)}", ""))
    return head.encode("latin-1") + content


def edit(text, old, new):
    assert old in text, old
    return text.replace(old, new)


def multipart(*parts, boundary="b1"):
    return "".join(f"--{boundary}\n{part}\n" for part in parts) + f"--{boundary}--\n"


def base64url(value):
    if isinstance(value, dict):
        value = json.dumps(value, separators=(",", ":"), sort_keys=True)
    return base64.urlsafe_b64encode(value.encode()).decode().rstrip("=")


HEADER = {"alg": "ES256", "ppt": "shaken", "typ": "passport", "x5u": "https://example.org/c.pem"}
CLAIMS = {
    "attest": "A",
    "dest": {"tn": ["12155550131"]},
    "iat": 1709251199,
    "orig": {"tn": "12155550121"},
    "origid": "de305d54-75b4-431b-adb2-eb6b9e546014",
}
SIGNATURE = base64url("s" * 64)
PARAMS = ";info=<https://example.org/c.pem>;alg=ES256;ppt=shaken"


def identity(header=HEADER, claims=CLAIMS, signature=SIGNATURE, params=PARAMS):
    return f"Identity: {base64url(header)}.{base64url(claims)}.{signature}{params}"


def without(mapping, key):
    return {name: value for name, value in mapping.items() if name != key}


def specification(name):
    return shared_file(f"../spec/{name}").read_text()


class RuleCases(unittest.TestCase):
    maxDiff = None

    def expect(self, cases, *options):
        """Each case is an input, then the names of all of its findings."""
        folder = scratch_folder(self)
        for number, (content, _) in enumerate(cases):
            (folder / str(number)).write_bytes(content.encode() if isinstance(content, str) else content)
        options = ("--ignore", "exchange-*", *options)  # The messages of a case make no whole call.
        result = check(folder, *options)
        findings = result.findings
        for number, (content, expected) in enumerate(cases):
            found = [each for each in findings if each["file"] == str(folder / str(number))]
            with self.subTest(content=content[-1500:]):
                self.assertEqual(sorted(each["rule"] for each in found), sorted(expected.split()), found)
        failing = {each["file"] for each in findings if each["severity"] == "error"}
        self.assertEqual(result.status, int(bool(failing)), result.stderr)
        if passing := [path for path in folder.iterdir() if str(path) not in failing]:
            self.assertEqual(run(*options, *passing).status, 0)
        # Otherwise a case that should pass might only have been skipped.
        self.assertEqual(result.summary["skipped"].keys() - {"no-payload"}, set())

    def expect_covered(self, pattern, *tables):
        """Every rule whose name matches has a failing case."""
        rules = [json.loads(line)["rule"] for line in run("--list-rules", "--format", "jsonl").stdout.splitlines()]
        wanted = {rule for rule in rules if re.match(pattern, rule)}
        self.assertTrue(wanted)
        self.assertEqual(wanted - {rule for table in tables for _, names in table for rule in names.split()}, set())
