"""The Debian package. It is only unpacked, and its scripts are given that folder as their root."""
import os
import re
import shutil
import tomllib
import unittest

from tests.rig.daemon import built

from .trees import PROGRAMS, ROOT, FolderCase, cached, run


class Package(FolderCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        run("cpack", "--config", built("CPackConfig.cmake"), "-B", cls.shared / "made",
            "-D", "CPACK_DEBIAN_COMPRESSION_TYPE=zstd")
        (cls.package,) = cls.shared.glob("made/open-iwf_*.deb")
        cls.root = cls.shared / "root"
        run("dpkg-deb", "--raw-extract", cls.package, cls.root)

    def test_it_has_each_part_with_safe_rights(self):
        rows = [line.split() for line in run("dpkg-deb", "--contents", self.package).splitlines()]
        modes = {row[5][1:]: row[0] for row in rows}
        lib = "/usr/" + cached("CMAKE_INSTALL_LIBDIR")
        for path in [
                *(f"/usr/bin/{name}" for name in PROGRAMS),
                *(f"/usr/share/bash-completion/completions/{name}" for name in PROGRAMS),
                *(f"{lib}/iwf/plugins/{name}.so" for name in ("sim", "analog", "dmr")),
                *(f"/usr/share/open-iwf/{path.relative_to(ROOT)}"
                  for path in ROOT.glob("config/scenarios/**/*.*")),
                f"{lib}/cmake/mcptt-core/mcptt-core-config.cmake", "/usr/include/lmr/adapter.h",
                "/usr/lib/systemd/system/iwfd.service", "/usr/share/man/man8/iwfd.8.gz",
                "/usr/share/zsh/vendor-completions/_iwfctl",
                "/usr/share/doc/open-iwf/docs/getting-started.md"]:
            self.assertIn(path, modes)
        self.assertEqual({row[1] for row in rows}, {"root/root"})
        self.assertEqual(modes.pop("/etc/iwfd/iwfd.toml"), "-rw-r-----")
        for path, mode in modes.items():
            self.assertRegex(path, "^/(usr/(?!local|etc)|etc/(iwfd/)?$)")
            self.assertIn(mode, ("drwxr-xr-x", "-rwxr-xr-x", "-rw-r--r--", "lrwxrwxrwx"), path)

    def test_it_depends_on_what_the_programs_load_and_on_no_build_tool(self):
        depends = run("dpkg-deb", "--field", self.package, "Depends")
        for name in ("libsofia-sip-ua", "libxerces-c", "libsqlite3", "libssl", "libsndfile",
                     "libvo-amrwbenc", "procps", "systemd-sysusers"):
            self.assertIn(name, depends)
        self.assertNotRegex(depends, "-dev|python|cmake")
        self.assertIn("espeak-ng", run("dpkg-deb", "--field", self.package, "Recommends"))

    def test_its_configuration_is_on_loopback_and_fits_the_unit(self):
        path = self.root / "etc/iwfd/iwfd.toml"
        self.assertEqual((self.root / "DEBIAN/conffiles").read_text(), "/etc/iwfd/iwfd.toml\n")
        self.assertEqual(set(re.findall(r"\d+\.\d+\.\d+\.\d+", path.read_text())), {"127.0.0.1"})
        config = tomllib.loads(path.read_text())
        unit = (self.root / "usr/lib/systemd/system/iwfd.service").read_text()
        keys = dict(re.findall(r"^(\w+)=(.*)", unit, re.M))
        self.assertEqual(keys["ExecStart"], '"/usr/bin/iwfd" --config "/etc/iwfd/iwfd.toml"')
        self.assertEqual(config["gateway"]["state_dir"], f"/var/lib/{keys['StateDirectory']}")
        self.assertEqual(config["status"]["socket"], f"/run/{keys['RuntimeDirectory']}/iwfd.sock")
        self.assertIn("no mistakes", run(self.root / "usr/bin/iwfd", "--check", "-c", path))

    def test_its_programs_run_the_demo(self):
        output = run(self.root / "usr/bin/iwf-demo", "incident", TMPDIR=self.folder)
        self.assertIn("emergency-ind=true", output)
        self.assertIn("steps went as expected", output)
        self.assertTrue(list(self.folder.glob("*/*1001-to-mcptt.wav")))

    @unittest.skipUnless(os.geteuid() == 0, "only root can give files to the service's group")
    def test_its_scripts_make_the_user_and_a_purge_keeps_the_journal(self):
        root = self.folder
        for folder in ("etc", "usr/lib/sysusers.d", "usr/lib/tmpfiles.d"):
            shutil.copytree(self.root / folder, root / folder)

        def script(name, action):
            return run(self.root / "DEBIAN" / name, action, DPKG_ROOT=root)

        config = root / "etc/iwfd/iwfd.toml"
        for _ in ("installation", "upgrade"):
            self.assertIn("iwfd is not started", script("postinst", "configure"))
            (group,) = re.findall(r"^iwfd:x:(\d+)", (root / "etc/group").read_text(), re.M)
            for path, mode in ((config, 0o100640), (config.parent, 0o42750)):
                facts = path.stat()
                self.assertEqual((facts.st_uid, facts.st_gid, facts.st_mode), (0, int(group), mode))

        journal = root / "var/lib/iwfd/journal.db"
        journal.parent.mkdir(parents=True)
        journal.write_text("an emergency")
        self.assertEqual(script("prerm", "remove") + script("postrm", "remove"), "")
        self.assertIn("journal in /var/lib/iwfd is kept", script("postrm", "purge"))
        self.assertEqual(journal.read_text(), "an emergency")
