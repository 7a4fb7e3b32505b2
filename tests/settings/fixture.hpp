#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "iwf/settings/load.hpp"

namespace iwf::settings::test {

/// A good configuration that uses every table.
inline const std::string site = R"([gateway]
domain = "radio.example"
[sip]
listen = "127.0.0.1:5062"
[media]
ports = "30000-30099"
[status]
socket = "run/s.sock"
[priority]
[timers]
[[peer]]
name = "county"
address = "127.0.0.1:5080"
participating_psi = "sip:pf@county.example"
controlling_psi = "sip:cf@county.example"
[[adapter]]
name = "hill"
plugin = "sim"
radios = "100-199"
[[group]]
id = "sip:roads@county.example"
home = "county"
type = "prearranged"
adapter = "hill"
talkgroup = 1
[[group]]
id = "sip:harbour@radio.example"
home = "local"
type = "chat"
adapter = 'hill'
talkgroup = 2
members = ["sip:pilot@county.example"]
affiliated = ["sip:pilot@county.example"]
[[user]]
id = "sip:pilot@county.example"
peer = "county"
organisation = "Port"
)";

/// The text with the first `from` replaced.
inline std::string with(std::string text, const std::string& from, const std::string& to) {
  const auto at = text.find(from);
  REQUIRE_MESSAGE(at != text.npos, from);
  return text.replace(at, from.size(), to);
}

/// A folder of its own, with a configuration file in it.
class Folder : Pinned {
 public:
  Folder() {
    // Not under TMPDIR, which may be too deep for a socket's path.
    std::string pattern = "/tmp/iwf-settings-XXXXXX";
    REQUIRE(mkdtemp(pattern.data()) != nullptr);
    path = std::filesystem::canonical(pattern).string();
  }
  ~Folder() { std::filesystem::remove_all(path); }

  auto load(const std::string& bytes) const {
    std::ofstream(path + "/iwf.toml", std::ios::binary) << bytes;
    return load_settings(path + "/iwf.toml");
  }

  /// One line for each problem; empty if there is none.
  std::string report(const std::string& bytes) const {
    const auto loaded = load(bytes);
    std::string lines;
    if (loaded) return lines;
    for (const auto& problem : loaded.error()) lines += describe("f", problem) + "\n";
    return lines;
  }

  Settings good(const std::string& bytes) const {
    REQUIRE(report(bytes) == std::string());
    return *load(bytes);
  }

  /// Checks that the file has just this one problem.
  void only_problem(const std::string& bytes, unsigned line, const std::string& words) const {
    const auto lines = report(bytes);
    INFO("wanted line ", line, ": ", words, "\nfound ", lines);
    CHECK(std::count(lines.begin(), lines.end(), '\n') == 1);
    CHECK(lines.starts_with(describe("f", {line, ""})));
    CHECK(lines.find(words) != lines.npos);
  }

  std::string path;
};

}  // namespace iwf::settings::test
