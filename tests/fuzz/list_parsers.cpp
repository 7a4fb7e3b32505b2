#include <algorithm>
#include <set>

#include "iwf/settings/list.hpp"
#include "mcptt/text.hpp"
#include "tests/fuzz/parser.hpp"

namespace iwf::fuzz {
namespace {

std::string as_clean_csv(const settings::List& list) {
  std::string text = "ID,Name\n";
  for (const auto& row : list.rows) {
    text += std::to_string(row.number) + ",\"";
    for (const char letter : row.name) text.append(letter == '"' ? 2 : 1, letter);
    text += "\"\n";
  }
  return text;
}

void csv_list(std::string_view input, const settings::ListFormat& format) {
  const auto list = settings::parse_list(std::string(input), format);
  require(!list.rows.empty() || !list.mistakes.empty() || !list.left_out.empty());
  std::set<std::uint32_t> numbers;
  for (const auto& row : list.rows) {
    require(row.number != 0 && numbers.insert(row.number).second);
    require(row.name == mcptt::text::printable(row.name));
  }
  if (list.rows.empty()) return;
  const auto again = settings::parse_list(as_clean_csv(list), {.of = format.of});
  require(again.mistakes.empty());
  require(std::equal(list.rows.begin(), list.rows.end(), again.rows.begin(), again.rows.end(),
                     [](const settings::ListRow& one, const settings::ListRow& other) {
                       return one.number == other.number && one.name == other.name;
                     }));
}

}  // namespace

std::vector<Parser> list_parsers() {
  using namespace std::string_literals;
  using Of = settings::ListFormat::Of;
  return {{"list",
           {"Fleet\r\n\r\nDecimal,Hex,Alpha Tag,Mode\r\n101,65,\"Fire, \"\"main\"\"\",D\r\n"
            "\"1,002\",3ea,\"Two\nlines\",DE\r\n",
            "sep=;\nRadio ID;Name;Call Type\n7;Caf\xE9;Private Call\n8.0;;Group Call\n",
            "# units\n1001\tEngine 1\n\n0x3EA\tEngine 2\n#1003\tGone\n",
            "\xFF\xFE"
            "7\0,\0A\0\n\0"s},
           [](std::string_view input) {
             csv_list(input, {.of = Of::talkgroups});
             csv_list(input, {.of = Of::radios});
             csv_list(input, {.number = {.place = 2}, .name = {.title = "Name"}});
           }}};
}

}  // namespace iwf::fuzz
