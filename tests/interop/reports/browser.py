"""Opens the HTML report in headless Chromium, and clicks an arrow as a reader would."""

import json
import os
import subprocess
import unittest
from pathlib import Path
from typing import Any

from capture.packets import datagram, pcap
from cli.program import request, run, scratch_folder
from cli.samples import BAD_CONTACT, CLEAN, response


class Browser:
    """Speaks the DevTools protocol over a pipe, so no port is opened and no driver is needed."""

    def __init__(self, profile: Path) -> None:
        options = [
            "--headless",
            "--remote-debugging-pipe",
            f"--user-data-dir={profile}",
            "--disable-background-networking",
            "--disable-component-update",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--no-proxy-server",
            "--window-size=1200,900",
            *(["--no-sandbox"] if os.getuid() == 0 else []),
        ]
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec timeout 120 chromium "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", *options],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
        )
        self.unread = b""
        self.events: list[dict[str, Any]] = []
        self.session: dict[str, str] = {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", **target, flatten=True)

    def receive(self) -> dict[str, Any]:
        while b"\0" not in self.unread:
            more = self.process.stdout.read(65536)
            assert more, "Chromium has ended"
            self.unread += more
        message, self.unread = self.unread.split(b"\0", 1)
        return json.loads(message)

    def call(self, method: str, **parameters: Any) -> dict[str, Any]:
        command = {"id": 1, "method": method, "params": parameters, **self.session}
        self.process.stdin.write(json.dumps(command).encode() + b"\0")
        while "id" not in (message := self.receive()):
            self.events.append(message)
        return message["result"]

    def load(self, page: Path) -> None:
        for domain in ("Page", "Network", "Log"):
            self.call(f"{domain}.enable")
        self.events.clear()
        self.call("Page.navigate", url=page.as_uri())
        while not self.seen("Page.loadEventFired"):
            self.events.append(self.receive())

    def seen(self, method: str) -> list[dict[str, Any]]:
        return [event["params"] for event in self.events if event["method"] == method]

    def value(self, expression: str) -> Any:
        return self.call("Runtime.evaluate", expression=expression, returnByValue=True)["result"]["value"]

    def boxes(self, selector: str) -> list[dict[str, float]]:
        return self.value(f"[...document.querySelectorAll('{selector}')].map(e => e.getBoundingClientRect().toJSON())")

    def click(self, box: dict[str, float]) -> None:
        place = {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1, **place)

    def close(self) -> None:
        self.session = {}
        self.call("Browser.close")
        self.process.communicate()


class Report(unittest.TestCase):
    def test_a_click_opens_the_message(self):
        markup = "<img src=x onerror=document.title=1><script>document.title=1</script>"
        faulty = request("OPTIONS", BAD_CONTACT, f"X-Note: {markup}")
        hops = [(CLEAN, 1, 2), (faulty, 2, 3), (response(CLEAN), 3, 1)]
        capture = pcap(datagram(message, f"192.0.2.{src}", f"192.0.2.{dst}") for message, src, dst in hops)
        folder = scratch_folder(self)
        page = folder / "report.html"
        page.write_text(run("--format", "html", "-", stdin=capture).stdout)
        browser = Browser(folder / "profile")
        self.addCleanup(browser.close)
        browser.load(page)

        lanes = [box["x"] + box["width"] / 2 for box in browser.boxes(".hosts>span")]
        arrows = browser.boxes(".arrow")
        self.assertEqual(len(arrows), len(hops))
        for arrow, (_, src, dst) in zip(arrows, hops):
            self.assertAlmostEqual(arrow["left"], lanes[min(src, dst) - 1], delta=2)
            self.assertAlmostEqual(arrow["right"], lanes[max(src, dst) - 1], delta=2)

        visible_marks = "[...document.querySelectorAll('mark')].filter(e => e.checkVisibility()).map(e => e.innerText)"
        self.assertEqual(browser.value(visible_marks), [])
        browser.value("document.querySelector('.call').scrollIntoView(), 0")
        browser.click(browser.boxes(".label")[1])
        self.assertEqual(browser.value(visible_marks), ["#"])
        self.assertIn(markup, browser.value("document.body.innerText"))
        self.assertEqual(browser.value("document.title"), "sipcheck: failed")
        self.assertEqual([sent["request"]["url"] for sent in browser.seen("Network.requestWillBeSent")], [page.as_uri()])
        self.assertEqual(browser.seen("Log.entryAdded"), [])

    def test_twelve_ipv6_hops_stay_legible(self):
        hosts = [f"2001:db8:85a3:8d3:1319:8a2e:370:{7340 + i}" for i in range(13)]
        hops = [datagram(CLEAN, *hosts[i : i + 2]) for i in range(12)]
        hops += [datagram(response(CLEAN, "480 Temporarily Unavailable"), hosts[i + 1], hosts[i]) for i in reversed(range(12))]
        folder = scratch_folder(self)
        page = folder / "report.html"
        page.write_text(run("--format", "html", "-", stdin=pcap(hops)).stdout)
        browser = Browser(folder / "profile")
        self.addCleanup(browser.close)
        browser.load(page)
        for width in (400, 800, 1280):
            with self.subTest(width):
                browser.call("Emulation.setDeviceMetricsOverride", width=width, height=900, deviceScaleFactor=1, mobile=False)
                self.assertLessEqual(browser.value("document.documentElement.scrollWidth"), width)
                headings, labels = browser.boxes(".hosts span span"), browser.boxes(".label")
                self.assertEqual((len(headings), len(labels)), (13, 24))
                for left, right in zip(headings, headings[1:]):
                    self.assertLessEqual(left["right"], right["left"])
                for label, row in zip(labels, browser.boxes(".lanes")):
                    self.assertTrue(row["left"] - 1 <= label["left"] and label["right"] <= row["right"] + 1)
                self.assertIn("480 Temporarily Unavailable", browser.value("document.querySelector('.ladder').innerText"))
