#include <dlfcn.h>

#include "tests/adapters/rig.hpp"

namespace iwf::radio::test {
namespace {

void check_refused(const std::string& plugin, std::initializer_list<std::string_view> parts) {
  const auto problems = problems_of({adapter(plugin)});
  REQUIRE(problems.size() == 1);
  INFO(problems[0].message);
  CHECK(problems[0].line == 11);
  CHECK(has(problems[0].message, "adapter \"site\""));
  for (const auto part : parts) CHECK(has(problems[0].message, part));
}

TEST_CASE("when a plugin is missing then the error says where it looked and what is there") {
  check_refused("pupet", {"no plugin \"pupet\"", "/lib/iwf/plugins", "puppet"});
  check_refused(PUPPET_PLUGIN ".gone", {"puppet.so.gone", "No such file"});
  check_refused("/", {"not a file"});
}

TEST_CASE("when a file is no plugin then the error says so") {
  check_refused(__FILE__, {"plugin", "loading_test.cpp"});
  check_refused("no_plugin", {"no_plugin.so", "exports no lmr_plugin_descriptor"});
  check_refused("incomplete", {"incomplete.so", "is incomplete"});
}

TEST_CASE("when a plugin has another version then the error names both") {
  check_refused("future", {"future.so", "version 2", "version 1"});
}

TEST_CASE("when several adapters have mistakes then each is reported, in the order of lines") {
  const auto problems = problems_of(
      {adapter(SIM_PLUGIN, {{"listen", "nowhere", 12}, {"radois", "1-9", 13}, {"\x1b[2J", "", 14}}),
       adapter(SIM_PLUGIN, {{"lisen", "127.0.0.1:7000", 20}})});
  REQUIRE(problems.size() == 5);
  CHECK(has(problems[0].message, "listen is missing"));
  CHECK(problems[0].line == 10);
  CHECK(has(problems[1].message, "\"nowhere\""));
  CHECK(problems[1].line == 12);
  CHECK(has(problems[2].message, "did you mean \"radios\"?"));
  CHECK(problems[3].message == "adapter \"site\": unknown key \"\\x1b[2J\"");
  CHECK(has(problems[4].message, "did you mean \"listen\"?"));
  CHECK(problems[4].line == 20);
}

TEST_CASE("when sim's listen is no IP address and port then it is refused") {
  using namespace std::string_literals;
  for (const auto& bad :
       {""s, "7000"s, ":7000"s, "127.0.0.1"s, "127.0.0.1:"s, "127.0.0.1:0"s, "127.0.0.1:65536"s,
        "127.0.0.1:70x"s, "::1:7000"s, "[::1]"s, "localhost:7000"s, "127.0.0.1:7000\0x"s}) {
    INFO(bad);
    const auto problems = problems_of({adapter(SIM_PLUGIN, {{"listen", bad, 12}})});
    REQUIRE(!problems.empty());
    CHECK(problems.back().line == 12);
  }
  CHECK(problems_of({adapter(SIM_PLUGIN, {{"listen", "[::1]:7000", 12}})}).empty());
}

TEST_CASE("when sim's open_delay is no duration up to a minute then it is refused") {
  const auto problems_with = [](const char* delay) {
    return problems_of(
        {adapter(SIM_PLUGIN, {{"listen", "127.0.0.1:7000", 12}, {"open_delay", delay, 13}})});
  };
  for (const auto* bad : {"", "650", "ms", "-1ms", "61s", "nans", "infs", "1e3ms", "1sec"}) {
    INFO(std::string(bad));
    const auto problems = problems_with(bad);
    REQUIRE(problems.size() == 1);
    CHECK(problems[0].line == 13);
    CHECK(has(problems[0].message, "open_delay must be a duration"));
  }
  for (const auto* good : {"0ms", "650ms", "1.5 s", "60s"}) CHECK(problems_with(good).empty());
}

TEST_CASE("when sim is loaded then its descriptor is visible and its own code is not") {
  void* const library = dlopen(SIM_PLUGIN, RTLD_NOW);
  REQUIRE(library != nullptr);
  CHECK(dlsym(library, "lmr_plugin_descriptor") != nullptr);
  CHECK(dlsym(library, "_ZN3lmr3sim6Server5startEv") == nullptr);
}

}  // namespace
}  // namespace iwf::radio::test
