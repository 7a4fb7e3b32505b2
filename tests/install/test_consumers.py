"""Other projects use our libraries, by the recipes in the manual."""
import json
import re
import shutil

from .trees import ROOT, InstalledCase, cached, manual_block, run

PROGRAM = """
#include <iostream>
#include <lmr/adapter.h>
#include <mcptt/info.hpp>
int main() {
  mcptt::Info info;
  info.emergency = true;
  const auto read = mcptt::parse_info(mcptt::to_xml(info));
  std::cout << "emergency=" << read->emergency.value() << " version=" << LMR_ADAPTER_VERSION;
}
"""
OF_THE_DAEMON = r"(?i)sofia|boost|spdlog|sqlite|openssl|cli11|toml|nlohmann|doctest|prometheus"


class Consumers(InstalledCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        # A repository of its own, since the source tree need not be a checkout.
        repository = cls.shared / "repository"
        for folder in ("cmake", "mcptt-core", "lmr-adapters"):
            shutil.copytree(ROOT / folder, repository / folder)
        shutil.copy(ROOT / "CMakeLists.txt", repository)
        for words in ("init --initial-branch=main", "add .", "commit --message=Sources"):
            run("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid",
                *words.split(), cwd=repository, GIT_CONFIG_GLOBAL="/dev/null")
        cls.fetch = manual_block("install.md", "cmake", "FetchContent")
        cls.url = repository.as_uri()

    def build(self, recipe, *options, targets=("all",)):
        (self.folder / "CMakeLists.txt").write_text(
            "cmake_minimum_required(VERSION 3.21)\n" + recipe)
        (self.folder / "main.cpp").write_text(PROGRAM)
        build = self.folder / "build"
        run("cmake", "-GNinja", "-S", self.folder, "-B", build, *options,
            f"-DCMAKE_CXX_COMPILER={cached('CMAKE_CXX_COMPILER')}",
            "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON", CFLAGS="", CXXFLAGS="")
        run("cmake", "--build", build, "--target", *targets)
        names = re.findall(r"^(\w+):", (build / "CMakeCache.txt").read_text(), re.M)
        self.assertNotRegex(" ".join(names), OF_THE_DAEMON)
        for unit in json.loads((build / "compile_commands.json").read_text()):
            self.assertNotRegex(unit["command"], " -W| -fsanitize")
        return build, names

    def test_find_package(self):
        sanitizers = cached("IWF_SANITIZE")
        build, _ = self.build(
            "project(user CXX)\nadd_executable(app main.cpp)\n"
            + manual_block("install.md", "cmake", "find_package"),
            f"-DCMAKE_PREFIX_PATH={self.prefix}",
            f"-DCMAKE_EXE_LINKER_FLAGS={sanitizers and '-fsanitize=' + sanitizers}")
        self.assertRegex(run(build / "app"), r"^emergency=1 version=\d+$")

    def test_fetch_content_brings_the_libraries_and_nothing_else(self):
        # To save time, only the user's file and the one of ours that needs Xerces are compiled.
        ours = "_deps/open-iwf-build/mcptt-core/CMakeFiles/mcptt_core.dir/src/xml.cpp.o"
        build, _ = self.build(
            "project(user CXX)\nenable_testing()\nadd_executable(app main.cpp)\n" + self.fetch,
            f"-DOPEN_IWF_URL={self.url}", targets=("CMakeFiles/app.dir/main.cpp.o", ours))
        link = run("ninja", "-t", "commands", "-s", "app", cwd=build)
        self.assertRegex(link, r"libmcptt_core\.a .*libxerces-c.*libfmt")
        self.assertIn("Total Tests: 0", run("ctest", "-N", cwd=build))
        run("cmake", "--install", build, "--prefix", self.folder / "theirs")
        self.assertFalse((self.folder / "theirs").exists())

    def test_fetch_content_of_the_interface_alone_needs_only_c(self):
        (self.folder / "button.c").write_text(manual_block("adapters.md", "c"))
        recipe = self.fetch.replace("GIT_TAG", "SOURCE_SUBDIR lmr-adapters GIT_TAG")
        build, names = self.build(
            "project(user C)\nadd_library(app MODULE button.c)\n"
            + recipe.replace("mcptt::core", ""), f"-DOPEN_IWF_URL={self.url}")
        self.assertNotRegex(" ".join(names), "fmt|Xerces|CXX_FLAGS")
        self.assertIn("lmr_plugin_descriptor", run("nm", "-D", build / "libapp.so"))
