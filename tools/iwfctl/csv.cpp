#include "tools/iwfctl/csv.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "mcptt/text.hpp"

namespace iwf::ctl {
namespace {

constexpr auto csv_fields = std::to_array<std::string_view>(
    {"time", "severity", "kind", "group", "radio", "request", "priority", "outcome", "latitude",
     "longitude", "call_id", "text"});

bool begins_formula(std::string_view text) {
  // Some spreadsheets take the full-width signs for the plain ones.
  constexpr auto signs =
      std::to_array<std::string_view>({"=", "+", "-", "@", "\uFF1D", "\uFF0B", "\uFF0D", "\uFF20"});
  text.remove_prefix(std::min(text.find_first_not_of(" \""), text.size()));
  return std::any_of(signs.begin(), signs.end(), [&](auto sign) { return text.starts_with(sign); });
}

/// An apostrophe keeps a formula from running. One follows a semicolon too, since a spreadsheet
/// that parts cells there pays no heed to our quotes. Tabs and line ends become \xNN.
std::string csv_text(std::string_view outside) {
  const std::string text = mcptt::text::printable(outside);
  std::string cell;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool first = at == 0 || text[at - 1] == ';';
    if (first && begins_formula(std::string_view(text).substr(at))) cell += '\'';
    cell.append(text[at] == '"' ? 2 : 1, text[at]);
  }
  return cell.find_first_of(",;\"") == std::string::npos ? cell : '"' + cell + '"';
}

bool is_degrees(std::string_view text) {
  if (text.starts_with('-')) text.remove_prefix(1);
  const auto [whole, fraction] = mcptt::text::cut(text, '.');
  const auto digits = [](std::string_view run) {
    return !run.empty() && run.find_first_not_of("0123456789") == std::string_view::npos;
  };
  return digits(whole) && digits(fraction);
}

/// The journal keeps a position only as the end of these kinds' texts, which the gateway words.
std::array<std::string, 2> csv_position(const Object& entry) {
  const std::string kind = entry.value("kind", "");
  const std::string text = entry.value("text", "");
  const auto at = text.rfind(" at ");
  if ((kind != "alert" && kind != "request") || at == std::string::npos) return {};
  const auto [latitude, rest] = mcptt::text::cut(std::string_view(text).substr(at + 4), ',');
  const auto longitude = mcptt::text::trim(rest);
  if (!is_degrees(latitude) || !is_degrees(longitude)) return {};
  return {std::string(latitude), std::string(longitude)};
}

}  // namespace

std::string csv_heading() {
  return fmt::format("{}", fmt::join(csv_fields, ","));
}

std::string csv_line(const Object& entry) {
  const auto position = csv_position(entry);
  std::vector<std::string> cells;
  for (const auto field : csv_fields) {
    const auto value = entry.find(std::string(field));
    if (field == "latitude" || field == "longitude") {
      cells.push_back(position.at(field == "latitude" ? 0 : 1));
    } else if (value == entry.end()) {
      cells.emplace_back();
    } else {
      cells.push_back(csv_text(value->is_string() ? value->get<std::string>() : value->dump()));
    }
  }
  return fmt::format("{}", fmt::join(cells, ","));
}

}  // namespace iwf::ctl
