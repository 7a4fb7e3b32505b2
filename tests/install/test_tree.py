"""What `cmake --install` leaves, and what a user can do with it."""
import os
import re
import socket

from tests.rig.ports import Ports
from tests.rig.process import Process

from .trees import ROOT, InstalledCase, cached, install, manual_block, run


class Tree(InstalledCase):
    def start(self, config):
        daemon = Process([self.bin / "iwfd", "--config", config], self.folder)
        self.addCleanup(lambda: self.assertEqual(daemon.stop(), 0, daemon.output))
        daemon.logged(r"\| adapter .* is up")
        return daemon

    def site_config(self):
        """The installed configuration, on free ports and in the test's folder."""
        ports = Ports()
        self.addCleanup(ports.close)
        text = (self.prefix / "etc/iwfd/iwfd.toml").read_text()
        for port in (5060, 5070, 7000):
            text = text.replace(f':{port}"', f':{ports.take()}"')
        path = self.folder / "iwfd.toml"
        path.write_text(text.replace("/var/lib/iwfd", "state").replace("/run/iwfd/", ""))
        return path

    def test_a_moved_tree_finds_its_plugins_and_passes_each_example(self):
        moved = self.prefix.rename(self.folder / "moved")
        self.addCleanup(moved.rename, self.prefix)
        examples = moved / "share/open-iwf/config"
        for name in ("iwfd", "analog", "dmr"):
            self.assertIn("no mistakes",
                          run(moved / "bin/iwfd", "--check", "-c", examples / f"{name}.toml"))
        wrong = self.folder / "wrong.toml"
        wrong.write_text((examples / "iwfd.toml").read_text().replace('"sim"', '"tetra"'))
        complaint = run(moved / "bin/iwfd", "--check", "-c", wrong, status=1)
        self.assertIn(str(moved / cached("CMAKE_INSTALL_LIBDIR") / "iwf/plugins"), complaint)
        self.assertIn("analog, dmr, sim", complaint)

    def test_the_first_emergency_of_the_manual_crosses_and_is_cancelled(self):
        config = self.site_config()
        self.start(config)
        scenario = self.folder / "first.txt"
        scenario.write_text(manual_block("getting-started.md", "lab", "alert at"))
        lab = [self.bin / "iwf-lab", "--timeout", 30, "--config", config, scenario]
        groups = [self.bin / "iwfctl", "--config", config, "groups"]
        run(*lab)
        self.assertRegex(run(*groups), r"in-progress .* sip:1001@lmr.example\(51.5")
        scenario.write_text(manual_block("getting-started.md", "lab", "cancels"))
        run(*lab)
        self.assertNotRegex(run(*groups), "in-progress|sip:1001")

    def test_the_manuals_real_server_and_radio_links_pass_the_check(self):
        def tables(text):
            return {each.split()[0]: each for each in re.findall(r"^\[.*\n(?:\w.*\n)*", text, re.M)}

        (self.folder / "dmr-password").write_text("secret\n")
        config = self.site_config()
        site = tables(config.read_text())
        for step in ("[[peer]]", '"analog"', '"dmr"'):
            changes = tables(manual_block("getting-started.md", "toml", step))
            self.assertTrue(set() < changes.keys() <= site.keys())
            site.update(changes)
            config.write_text("".join(site.values()))
            self.assertIn("no mistakes", run(self.bin / "iwfd", "--check", "-c", config))

    def test_the_adapter_of_the_manual_builds_loads_and_raises_an_alert(self):
        (self.folder / "button.c").write_text(manual_block("adapters.md", "c"))
        (self.folder / "CMakeLists.txt").write_text(manual_block("adapters.md", "cmake"))
        run("cmake", "-GNinja", "-S", self.folder, "-B", self.folder / "build",
            f"-DCMAKE_PREFIX_PATH={self.prefix}", "-DCMAKE_C_FLAGS=-Wall -Wextra -Werror")
        run("cmake", "--build", self.folder / "build")
        plugin = self.prefix / cached("CMAKE_INSTALL_LIBDIR") / "iwf/plugins/button.so"
        (self.folder / "build/button.so").rename(plugin)
        self.addCleanup(plugin.unlink)
        os.mkfifo(self.folder / "button")
        config = self.site_config()
        text = re.sub(r'plugin = "sim"\nlisten = .*',
                      'plugin = "button"\npipe = "button"\ntalkgroup = 101', config.read_text())
        config.write_text(text)
        with socket.socket(type=socket.SOCK_DGRAM) as peer:
            peer.bind(("127.0.0.1", int(re.search(r'^address = ".*:(\d+)"', text, re.M)[1])))
            peer.settimeout(30)
            self.start(config)
            (self.folder / "button").write_text("x")
            requests = (peer.recv(65535) for _ in range(20))
            alert = next(each for each in requests if each.startswith(b"MESSAGE"))
        self.assertIn(b"alert-ind", alert)
        self.assertIn(b"sip:1001@lmr.example", alert)

    def test_installing_again_keeps_the_sites_configuration(self):
        config = self.prefix / "etc/iwfd/iwfd.toml"
        self.assertEqual(config.stat().st_mode & 0o777, 0o640)
        edited = config.read_text() + "# Ours\n"
        config.write_text(edited)
        install(self.prefix)
        self.assertEqual(config.read_text(), edited)

    def test_the_unit_names_this_prefix_and_is_hardened(self):
        unit = self.prefix / "lib/systemd/system/iwfd.service"
        command = f'"{self.bin}/iwfd" --config "{self.prefix}/etc/iwfd/iwfd.toml"'
        self.assertEqual(re.findall(r"^Exec.*", unit.read_text(), re.M), [
            f"ExecStartPre={command} --check", f"ExecStart={command}",
            f"ExecReload={command} --check", "ExecReload=/bin/kill -HUP $MAINPID"])
        complaints = run("systemd-analyze", "verify", "--man=no", unit)
        self.assertNotIn("iwfd", complaints)
        # The threshold is in tenths, on a scale from 0 (closed) to 10 (open).
        run("systemd-analyze", "security", "--offline=true", "--threshold=20", unit)

    def test_the_installed_manual_has_each_page_and_what_it_links_to(self):
        manual = self.prefix / "share/doc/open-iwf"
        for source in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
            page = manual / source.relative_to(ROOT)
            for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page.name} links to {target}")

    def test_the_demo_names_its_scenarios_and_what_is_wrong(self):
        demo = self.bin / "iwf-demo"
        self.assertCountEqual(run(demo, "--list").split(),
                              [path.stem for path in (ROOT / "config/scenarios").glob("*.txt")])
        self.assertIn("no scenario incidnet", run(demo, "incidnet", status=2))
        self.assertIn("no option --fast", run(demo, "--fast", status=2))
        for option in re.findall(r"--[a-z]+", run(ROOT / "tools/demo", "--help")):
            self.assertIn(option, run(demo, "--help"))
