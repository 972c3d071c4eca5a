"""TLS between two ends of OpenSSL in this process, whose bytes are kept for a capture."""

import ssl
import subprocess
import warnings
from pathlib import Path

Talk = list[tuple[int, bytes]]


def make_certificates(folder: Path) -> list[Path]:
    """One for RSA and one for ECDSA, each with its key in the same file."""
    kinds = {"rsa": ["rsa:1024"], "ec": ["ec", "-pkeyopt", "ec_paramgen_curve:P-256"]}
    for name, key in kinds.items():
        command = ["openssl", "req", "-x509", "-newkey", *key, "-nodes", "-subj", "/CN=test", "-keyout", "-"]
        (folder / name).write_bytes(subprocess.run(command, capture_output=True, check=True).stdout)
    return [folder / name for name in kinds]


def contexts(certificates: list[Path], keys: Path, version: str, options: int = 0) -> list[ssl.SSLContext]:
    """The client's and the server's, which allow every suite."""
    ends = [ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)]
    for end in ends:
        end.check_hostname, end.verify_mode = False, ssl.CERT_NONE
        end.set_ciphers("ALL:eNULL:@SECLEVEL=0")
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            end.minimum_version = end.maximum_version = ssl.TLSVersion[version]
        end.options |= options
    for certificate in certificates:
        ends[1].load_cert_chain(certificate)
    ends[0].keylog_filename = str(keys)
    return ends


def converse(ends: list[ssl.SSLContext], said: Talk, session: ssl.SSLSession | None = None) -> tuple[Talk, ssl.SSLObject]:
    """Returns what each side sent, and the client."""
    inboxes, outboxes = [ssl.MemoryBIO(), ssl.MemoryBIO()], [ssl.MemoryBIO(), ssl.MemoryBIO()]
    peers = [ends[0].wrap_bio(inboxes[0], outboxes[0], session=session), ends[1].wrap_bio(inboxes[1], outboxes[1], True)]
    talk: Talk = []

    def flush(side: int) -> None:
        if sent := outboxes[side].read():
            talk.append((side, sent))
            inboxes[1 - side].write(sent)

    for side in (0, 1) * 3:
        try:
            peers[side].do_handshake()
        except ssl.SSLWantReadError:
            pass
        flush(side)
    for side, data in said:
        peers[side].write(data)
        flush(side)
    # A session that was not closed cannot be resumed by its ID.
    for side in (0, 1):
        while inboxes[side].pending:
            peers[side].read(65536)
    for side in (0, 1):
        try:
            peers[side].unwrap()
        except ssl.SSLWantReadError:
            pass
        flush(side)
    return talk, peers[0]
