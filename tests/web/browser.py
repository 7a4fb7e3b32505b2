"""Headless Chromium with one tab, driven over its debugging pipe."""
import base64
import json
import os
import select
import subprocess
import tempfile
import time

from tests.rig.process import program
from tests.rig.waiting import Deadline

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage",
         "--remote-debugging-pipe", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
WALL, PHONE = (1920, 1080), (390, 844)
# Its first start reads some hundred megabytes from the disk.
PATIENCE = 60


class Browser:
    def __init__(self):
        self.events = []
        self._rest, self._count, self._session = b"", 0, None
        self._profile = tempfile.TemporaryDirectory(prefix="iwf-browser-",
                                                    ignore_cleanup_errors=True)
        flags = FLAGS + ["--no-sandbox"] * (os.geteuid() == 0)
        # It takes commands on descriptor 3 and answers on 4.
        self._child = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null', "sh", program("chromium"),
             *flags, f"--user-data-dir={self._profile.name}", "about:blank"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, bufsize=0)
        tab = self.command("Target.createTarget", url="about:blank")
        self._session = self.command("Target.attachToTarget", flatten=True, **tab)["sessionId"]
        for domain in "Runtime", "Log", "Network":
            self.command(f"{domain}.enable")

    def close(self):
        """The end of its pipe ends it."""
        self._child.stdin.close()
        try:
            self._child.wait(PATIENCE)
        finally:
            self._child.kill()
            self._child.stdout.close()
            self._profile.cleanup()

    def command(self, method, **parameters):
        self._count += 1
        message = {"id": self._count, "method": method, "params": parameters}
        if self._session:
            message["sessionId"] = self._session
        self._child.stdin.write(json.dumps(message).encode() + b"\0")
        deadline = Deadline(f"Chromium to answer {method}", PATIENCE)
        while (answer := self._read(deadline)).get("id") != self._count:
            self.events.append(answer)
        if "error" in answer:
            raise AssertionError(f"{method}: {answer['error']}")
        return answer["result"]

    def _read(self, deadline):
        while b"\0" not in self._rest:
            if select.select([self._child.stdout], [], [], deadline.left())[0]:
                data = self._child.stdout.read(1 << 20)
                if not data:
                    raise AssertionError("Chromium has ended")
                self._rest += data
        message, self._rest = self._rest.split(b"\0", 1)
        return json.loads(message)

    def resize(self, size):
        self.command("Emulation.setDeviceMetricsOverride", width=size[0], height=size[1],
                     deviceScaleFactor=1, mobile=size == PHONE)

    def open(self, address):
        self.events.clear()
        self.command("Page.navigate", url=address)

    def value(self, expression):
        answer = self.command("Runtime.evaluate", expression=expression, returnByValue=True,
                              awaitPromise=True)
        if "exceptionDetails" in answer:
            raise AssertionError(f"{expression}: {answer['exceptionDetails']}")
        return answer["result"].get("value")

    def each(self, selector, expression):
        """The expression's value for each visible element `it` that matches."""
        return self.value(f"[...document.querySelectorAll({json.dumps(selector)})]"
                          f".filter((it) => it.checkVisibility()).map((it) => {expression})")

    def texts(self, selector):
        return self.each(selector, "it.textContent")

    def shows(self, selector, *words):
        """Waits for a visible element that has all the words, and returns its text."""
        deadline = Deadline(words)
        while True:
            texts = self.texts(selector)
            for text in texts:
                if all(word in text for word in words):
                    return text
            deadline.what = f"{words} in {selector}; there is only {texts[:10]}"
            time.sleep(min(0.05, deadline.left()))

    def press(self, key, code, text=""):
        for kind in "keyDown", "keyUp":
            self.command("Input.dispatchKeyEvent", type=kind, key=key, text=text,
                         windowsVirtualKeyCode=code)

    def seen(self, method):
        return [event["params"] for event in self.events if event.get("method") == method]

    def screenshot(self):
        return base64.b64decode(self.command("Page.captureScreenshot")["data"])
