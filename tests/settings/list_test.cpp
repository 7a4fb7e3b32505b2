#include "iwf/settings/list.hpp"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <random>

#include "tests/fuzz/parser.hpp"

namespace iwf::settings::test {
namespace {

/// The first mistake, or else "NUMBER=NAME;" for each row, with "!" after an encrypted one.
std::string list_as_text(const std::string& bytes, const ListFormat& format = {},
                         const std::string& encoding = "") {
  const auto list = parse_list(bytes, format, encoding);
  if (!list.mistakes.empty()) return describe("f", list.mistakes.front());
  std::string text;
  for (const auto& row : list.rows) {
    text += fmt::format("{}={}{};", row.number, row.name, row.encrypted ? "!" : "");
  }
  return text;
}

std::string latin_as_utf16(std::string_view latin, bool little) {
  std::string wide;
  for (const char letter : latin) wide += little ? std::string{letter, 0} : std::string{0, letter};
  return wide;
}

}  // namespace

TEST_CASE("when a list was saved another way then it has the same rows") {
  const std::string latin = "Decimal\tAlpha Tag\r\n101\tFire\r\n1002\tCaf\xE9\r\n";
  for (const auto& bytes : std::vector<std::string>{
           "Decimal,Alpha Tag\n101,Fire\n1002,Café\n",
           "\uFEFFDecimal,Alpha Tag\r\n101,Fire\r\n1002,Café",
           "Decimal,Alpha Tag\r101,Fire\r1002,Café\r\x1A", latin,
           "\xFF\xFE" + latin_as_utf16(latin, true), latin_as_utf16(latin, false),
           "DECIMAL;ALPHA_TAG\n101;Fire\n1.002;Café\n",
           "sep=|\ndecimal|alphatag\n101|Fire\n1002|Café\n",
           "County talkgroups, 2024\nExported by \"ID\n\nDecimal,Alpha Tag\n101,Fire\n1002,Café\n",
           "Talkgroup,,\n,,\nDecimal,Alpha Tag,\n,,\n101,Fire,\n\n \n1002,Café,,,\n,,\n",
           " Alpha Tag , Hex, Decimal \n Fire\u00A0, ff, 101 \n \"Café\" , ff, \"1,002\"\n",
           "Decimal,Name,Notes\n0101,Fire,\"two\nlines\"\n1002.0,Café,5\" whip\n",
           "TGID,Name\n=\"101\",Fire\nTGID,Name\n0x3EA,Café\n",
           "# ours\n101,Fire\n\n# theirs, \"new\n1002,Café\n",
           "ID;Name\n1,01E+02;Fire\n1.00200e+3;Café\n", "Our talkgroups\n101;Fire\n1002;Café\n"}) {
    CHECK_MESSAGE(list_as_text(bytes) == "101=Fire;1002=Café;", bytes);
  }
}

TEST_CASE("when a list cannot be trusted then the message has its line and cause") {
  for (const auto& [bytes, start] : std::vector<std::pair<std::string, std::string>>{
           {"", "f: the list has no rows"},
           {"Decimal,Name\n\n", "f: the list has no rows"},
           {"PK\3\4", "f: this is a workbook"},
           {"Channel,Name\n1,A\n", "f:1: cannot tell which column has the numbers"},
           {"TGID,Group ID,Name\n1,2,A\n", "f:1: cannot tell which column has the numbers"},
           {"1,A,B\n", "f:1: cannot tell which column has the names"},
           {"1,A\nID,Name\n2,B\n", "f:1: this row stands above the header on line 2"},
           {"ID,Name\n1,A\n,B\n", "f:3: the number is missing"},
           {"ID,Name\n0,A\n", R"(f:2: "0" is not a whole number)"},
           {"ID,Name\n1.5,A\n", R"(f:2: "1.5" is not a whole number)"},
           {"ID,Name\n4294967296,A\n", R"(f:2: "4294967296" is not a whole number)"},
           {"ID,Name\n#REF!,A\n", R"(f:2: "#REF!" is not a whole number)"},
           {"ID,Name\n1.000,A\n", R"(f:2: "1.000" could be 1 or 1000)"},
           {"ID,Name\n3.1E+06,A\n", R"(f:2: "3.1E+06" may have lost digits)"},
           {"ID,Name\n1.015E+02,A\n", R"(f:2: "1.015E+02" is not a whole number)"},
           {"ID,Name\n1,002,A\n", "f:2: the row has 3 cells, but line 1 has 2"},
           {"ID,Name\n1,\"A\n2,B\n", "f:2: a quote is opened and never closed"},
           {"ID,Name\n1,\"A\n2,B\"\n", "f:2: a quoted cell takes in the rows below it"},
           {"ID,Name\n1,A\n1,B\n", R"(f:3: 1 is on line 2 too, as "A")"},
           {"Name,ID\n#1 Engine,7\n", "f:2: this could be a row or a comment"},
           {"ID,Name\n1,\x1B[2J\n", R"(f:2: the name "\x1b[2J" has a control character)"}}) {
    CHECK(list_as_text(bytes).substr(0, start.size()) == start);
  }
}

TEST_CASE("when the user names the columns then they count, by title or by place") {
  const std::string bytes = "ID,Kanal,Name,Kurz\n1,101,Long,Fire\n";
  CHECK(list_as_text(bytes, {.number = {"kanal"}, .name = {"KURZ"}}) == "101=Fire;");
  CHECK(list_as_text(bytes, {.number = {.place = 2}, .name = {.place = 4}}) == "101=Fire;");
  CHECK(list_as_text("x,Fire,101\n", {.number = {.place = 3}, .name = {.place = 2}}) ==
        "101=Fire;");
  CHECK(list_as_text("Nr,Kurz\n101,Fire\n", {.number = {.place = 1}, .name = {.place = 2}}) ==
        "101=Fire;");
  CHECK(list_as_text("Hex,Name\n65,Fire\n", {.number = {"Hex"}}) == "101=Fire;");
  CHECK(list_as_text(bytes, {.number = {"Kanl"}}).find(R"(did you mean "Kanal"?)") != bytes.npos);
  CHECK(list_as_text(bytes, {.name = {.place = 9}}) == "f:1: there is no column 9: the line has 4");
}

TEST_CASE("when a list is in a code page then the guess is told of, and the user's word counts") {
  const std::string bytes = "ID,Name\n1,A\n2,\xA3\xF3\x64\x9F\n";
  CHECK(parse_list(bytes, {}).warnings.at(0).line == 3);
  CHECK(list_as_text(bytes, {}, "windows-1250") == "1=A;2=Łódź;");
  CHECK(list_as_text("ID,Name\n2,Łódź\n", {}, "windows-1250") == "2=Łódź;");
}

TEST_CASE("when a list has modes or call types then each row is known for what it is") {
  CHECK(list_as_text("ID,Mode\n1,D\n2,DE\n3,E\n4,te\n5,A\n") == "1=;2=!;3=!;4=!;5=;");
  const std::string contacts =
      "No.,Radio ID,Name,Call Type\n1,9,Fire,Group Call\n2,7,Engine,Private Call\n"
      "3,16777215,All,All Call\n";
  CHECK(list_as_text(contacts) == "9=Fire;");
  CHECK(list_as_text(contacts, {.of = ListFormat::Of::radios}) == "7=Engine;");
}

TEST_CASE("when a list is damaged at random then the fuzzer's rules hold") {
  const auto parser = fuzz::list_parsers().at(0);
  const std::string slips = "\",;\t\n\r #0.\xE9\xA0=";
  std::mt19937 random(1);
  for (unsigned round = 0; round < 300; ++round) {
    auto bytes = parser.seeds[round % parser.seeds.size()];
    for (unsigned edit = 0; edit <= round % 5; ++edit) {
      const auto at = random() % bytes.size();
      const auto length = random() % 2;
      bytes.replace(at, length, 1, slips[random() % slips.size()]);
    }
    CHECK_NOTHROW(parser.run(bytes));
  }
}

}  // namespace iwf::settings::test
