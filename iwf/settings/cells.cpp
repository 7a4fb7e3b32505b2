#include "iwf/settings/cells.hpp"

#include <algorithm>

#include "iwf/settings/decode.hpp"
#include "iwf/settings/problems.hpp"
#include "mcptt/text.hpp"

namespace iwf::settings {
namespace {

constexpr std::string_view decimal_digits = "0123456789";

std::size_t length_of_blank(std::string_view cell) {
  if (cell[0] == ' ' || cell[0] == '\t' || cell[0] == '\n') return 1;
  if (static_cast<unsigned char>(cell[0]) < 0x80) return 0;
  for (const std::string_view blank :
       {"\u00A0", "\u2007", "\u2009", "\u200B", "\u202F", "\u3000", "\uFEFF"}) {
    if (cell.starts_with(blank)) return blank.size();
  }
  return 0;
}

/// ="0101" and '0101 are how a spreadsheet is told to keep a number as text.
std::string_view without_text_marks(std::string_view cell) {
  if (cell.size() > 3 && cell.starts_with("=\"") && cell.ends_with('"')) {
    return cell.substr(2, cell.size() - 3);
  }
  return cell.starts_with('\'') || cell.starts_with('+') ? cell.substr(1) : cell;
}

/// The digits of "1,234,567", if one mark parts them into threes.
std::optional<std::string> ungrouped(std::string_view number) {
  const auto first = number.find_first_not_of(decimal_digits);
  if (first == number.npos) return std::string(number);
  if (first == 0 || first > 3 || number[0] == '0') return std::nullopt;
  std::string digits(number.substr(0, first));
  number.remove_prefix(first);
  for (const std::string_view mark : {",", ".", " ", "'", "\u2019", "_"}) {
    if (!number.starts_with(mark)) continue;
    for (; number.starts_with(mark) && number.size() >= mark.size() + 3;
         number.remove_prefix(mark.size() + 3)) {
      digits += number.substr(mark.size(), 3);
    }
    break;
  }
  return number.empty() ? std::optional(digits) : std::nullopt;
}

/// 1.01E+02 shows every digit of 101, but 3.1E+06 may have been rounded.
Result<std::string> unscaled(std::string_view mantissa, std::string_view exponent) {
  const auto places = mcptt::text::number<std::size_t>(exponent);
  const auto point = std::min(mantissa.find_first_of(".,"), mantissa.size());
  const auto fraction = mantissa.substr(std::min(point + 1, mantissa.size()));
  if (places && fraction.size() < *places) {
    return Error{"may have lost digits; format the column as plain numbers and save again"};
  }
  if (!places || fraction.find_first_not_of('0', *places) != fraction.npos) return std::string();
  return std::string(mantissa.substr(0, point)).append(fraction.substr(0, *places));
}

Result<std::string> whole_digits(std::string_view number) {
  if (const auto at = std::min(number.find("E+"), number.find("e+")); at != number.npos) {
    return unscaled(number.substr(0, at), number.substr(at + 2));
  }
  const auto point = number.find_last_of(".,");
  const bool zeros_follow = point != number.npos && number.find(number[point]) == point &&
                            number.find_first_not_of('0', point + 1) == number.npos;
  const auto grouped = ungrouped(number);
  if (zeros_follow && grouped) {
    return Error{"could be " + std::string(number.substr(0, point)) + " or " + *grouped +
                 "; write it with digits alone"};
  }
  const auto digits = zeros_follow ? ungrouped(number.substr(0, point)) : grouped;
  return digits.value_or("");
}

}  // namespace

std::string tidy_cell(std::string_view cell) {
  std::string tidied;
  bool gap = false;
  while (!cell.empty()) {
    const auto blank = length_of_blank(cell);
    if (blank == 0) {
      if (gap && !tidied.empty()) tidied += ' ';
      tidied += cell[0];
    }
    gap = blank != 0;
    cell.remove_prefix(std::max<std::size_t>(blank, 1));
  }
  return tidied;
}

std::string column_key(std::string_view title) {
  auto key = mcptt::text::lower(tidy_cell(title));
  std::erase_if(key, [](unsigned char letter) {
    return letter < 0x80 && (letter < 'a' || letter > 'z') && (letter < '0' || letter > '9');
  });
  return key;
}

Result<std::uint32_t> number_in_cell(std::string_view cell, bool hexadecimal) {
  const auto tidied = tidy_cell(cell);
  if (tidied.empty()) return Error{"the number is missing"};
  auto written = without_text_marks(tidied);
  if (written.starts_with("0x") || written.starts_with("0X")) {
    written.remove_prefix(2);
    hexadecimal = true;
  }
  const auto digits = hexadecimal ? std::string(written) : whole_digits(written);
  if (!digits) return Error{in_quotes(tidied) + " " + digits.error().message};
  std::uint32_t value = 0;
  const char* const end = digits->data() + digits->size();
  const auto [stop, error] = std::from_chars(digits->data(), end, value, hexadecimal ? 16 : 10);
  if (error == std::errc{} && stop == end && value != 0) return value;
  return Error{in_quotes(tidied) + " is not a whole number from 1 to 4294967295"};
}

Result<std::string> name_in_cell(std::string_view cell) {
  constexpr std::size_t longest_name = 255;
  auto name = tidy_cell(cell);
  if (name.size() > longest_name) return Error{"the name is longer than 255 bytes"};
  if (name.find(undecodable) != name.npos) {
    return Error{
        "the name " + in_quotes(name) +
        R"( has a character that cannot be read; save the file as UTF-8, or set "encoding")"};
  }
  if (mcptt::text::printable(name) != name) {
    return Error{"the name " + in_quotes(name) + " has a control character"};
  }
  return name;
}

}  // namespace iwf::settings
