#include <random>

#include "tests/settings/fixture.hpp"

namespace iwf::settings::test {
namespace {

/// Latin-1 text as UTF-16 or UTF-32.
std::string widened(const std::string& text, std::size_t width, bool big_endian, bool mark) {
  std::string bytes;
  const auto put = [&](std::string unit) {
    unit.resize(width);
    if (big_endian) std::reverse(unit.begin(), unit.end());
    bytes += unit;
  };
  if (mark) put("\xFF\xFE");
  for (const char letter : text) put({letter});
  return bytes;
}

}  // namespace

TEST_CASE_FIXTURE(Folder, "when a file is UTF-16 or UTF-32 then it reads as UTF-8 does") {
  const auto text = with(site, "Port", "Sj\xF6");
  for (const std::size_t width : {2, 4}) {
    for (const bool big_endian : {false, true}) {
      for (const bool mark : {false, true}) {
        CHECK(good(widened(text, width, big_endian, mark)).users.at(0).profile.organisation ==
              "Sj\u00F6");
      }
    }
  }
  only_problem(widened(text, 2, false, true) + "x", 0, "UTF-16LE");
}

TEST_CASE_FIXTURE(Folder, "when line ends or a mark differ then lines keep their numbers") {
  for (const std::string end : {"\r\n", "\r", "\r\r\n"}) {
    std::string text = "\uFEFF";
    for (const char letter : site) text += letter == '\n' ? end : std::string{letter};
    CHECK(good(text + "\x1A").groups.size() == 2);
    only_problem(with(text, "\"chat", "\"talk"), 29, "group.type");
  }
}

TEST_CASE_FIXTURE(Folder, "when a file is in a code page then only its comments may use it") {
  CHECK(good("# Sj\xF6\n" + site).groups.size() == 2);
  only_problem(with(site, "Port", "Sj\xF6"), 37, "not UTF-8");
  only_problem(with(site, "\"Port\"", "\x93Port\x94"), 37, "not UTF-8");
}

TEST_CASE_FIXTURE(Folder, "when curly quotes are inside a value then they are kept") {
  CHECK(good(with(site, "Port", "St Ann\u2019s")).users.at(0).profile.organisation ==
        "St Ann\u2019s");
}

TEST_CASE_FIXTURE(Folder, "when the path is no configuration then the message says what it is") {
  only_problem("", 0, "empty");
  only_problem("\uFEFF# later\n\n", 0, "empty");
  only_problem(std::string("PK\3\4\0\0", 6), 0, "not a plain text file");
  CHECK(load_settings(path).error().at(0).message.starts_with("this is a folder"));
  CHECK(load_settings(path + "/none").error().at(0).message ==
        "cannot read the file: No such file or directory");
}

TEST_CASE_FIXTURE(Folder, "when the file's path is relative then the paths in it are absolute") {
  good(site);
  const auto loaded = load_settings(std::filesystem::relative(path + "/iwf.toml"));
  REQUIRE(loaded);
  CHECK(loaded->state_dir == path + "/state");
}

TEST_CASE_FIXTURE(Folder,
                  "when a key has endless dots then it is refused, but text may have them") {
  std::string dots;
  for (int part = 0; part < 50000; ++part) dots += "a.";
  only_problem(site + dots + "a = 1", 38, "too many dots");
  only_problem(site + "[" + dots + "a]", 38, "too many dots");
  CHECK(good(with(site, "Port", dots) + "# " + dots).users.at(0).profile.organisation == dots);
}

TEST_CASE_FIXTURE(Folder, "when a file is damaged at random then each problem has a real line") {
  const std::vector<std::string> slips{
      "[", "]", "\"", "'",    "=",      "\n",     "#",      ".",      ",",  "{",      "\\",  "-",
      "1", " ", "",   "\xE9", "\u00E9", "\u201C", "\u2003", "\u3042", "[[", "\"\"\"", "\x01"};
  std::mt19937 random(1);
  for (int round = 0; round < 2000; ++round) {
    auto text = site;
    for (int edit = 0; edit <= round % 3; ++edit) {
      const auto at = random() % text.size();
      const auto length = random() % 3;
      text.replace(at, length, slips[random() % slips.size()]);
    }
    INFO(text);
    const auto loaded = load(text);
    if (loaded) continue;
    CHECK(loaded.error().back().line <= std::count(text.begin(), text.end(), '\n') + 1);
  }
}

}  // namespace iwf::settings::test
