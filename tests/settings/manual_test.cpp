#include <fmt/core.h>

#include <sstream>

#include "iwf/settings/layout.hpp"
#include "iwf/settings/values.hpp"
#include "tests/settings/fixture.hpp"

namespace iwf::settings::test {
namespace {

/// The part of the page from `start` up to `end`.
std::string manual_between(const std::string& start, const std::string& end) {
  std::ostringstream file;
  file << std::ifstream(IWF_MANUAL_PAGE).rdbuf();
  const auto page = file.str();
  const auto at = page.find(start);
  REQUIRE_MESSAGE(at != page.npos, start);
  const auto from = at + start.size();
  return page.substr(from, page.find(end, from) - from);
}

}  // namespace

TEST_CASE("when a timer exists then the manual has its row, with default and range") {
  const auto part = manual_between("## `[timers]`", "\n## ");
  for (const auto& timer : timer_table) {
    const auto row = fmt::format("| `{}` | `\"{}\"` | {} to {}{} |", timer.key,
                                 spell_duration(Timers{}.*timer.value), spell_duration(timer.least),
                                 spell_duration(timer.most), timer.may_be_off ? ", or off" : "");
    CHECK_MESSAGE(part.find(row) != part.npos, row);
  }
}

TEST_CASE("when a key exists then the manual has its row under its table") {
  for (const auto& table : layout()) {
    const auto part = manual_between("## `" + table.header() + "`", "\n## ");
    for (const auto& key : table.keys) {
      if (table.name == "talkgroups" && find_table("group")->has(key)) continue;
      CHECK_MESSAGE(part.find("| `" + key + "` |") != part.npos, table.name, ".", key);
    }
  }
}

TEST_CASE_FIXTURE(Folder, "when the manual's example is copied then it loads") {
  CHECK(good(manual_between("```toml\n", "```")).groups.size() == 1);
}

}  // namespace iwf::settings::test
