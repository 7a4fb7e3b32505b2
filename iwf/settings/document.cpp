#include "iwf/settings/document.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <sstream>

#include "iwf/settings/decode.hpp"
#include "iwf/settings/layout.hpp"
#include "mcptt/text.hpp"

namespace iwf::settings {
namespace {

using mcptt::text::cut;
using mcptt::text::trim;

/// Each repair parses the file again.
constexpr int most_repairs = 50;
constexpr std::string_view not_utf8 =
    "this line has a character that is not UTF-8: save the "
    "file as UTF-8, not in a Windows or other code page";

bool has(std::string_view text, std::string_view part) {
  return text.find(part) != text.npos;
}

bool is_bare_key(std::string_view key) {
  return !key.empty() && mcptt::text::lower(key).find_first_not_of(
                             "abcdefghijklmnopqrstuvwxyz0123456789_-") == std::string::npos;
}

std::string toml_string(std::string_view text) {
  std::ostringstream out;
  out << toml::toml_formatter(toml::value<std::string>(text),
                              toml::format_flags::allow_unicode_strings);
  return out.str();
}

std::string spell_scalar(const toml::node& node) {
  if (const auto* integer = node.as_integer()) return std::to_string(integer->get());
  if (const auto* real = node.as_floating_point()) {
    // toml++ would write 0.1 with seventeen digits.
    const auto text = fmt::format("{}", real->get());
    return text.find_first_of(".en") == text.npos ? text + ".0" : text;
  }
  std::ostringstream out;
  out << toml::toml_formatter(node);
  return out.str();
}

Value convert(const toml::node& node, Problems& problems) {
  Value value{.line = node.source().begin.line};
  if (const auto* table = node.as_table()) {
    for (const auto& [key, item] : *table) {
      value.items.push_back(convert(item, problems));
      value.items.back().key = key.str();
    }
    std::stable_sort(value.items.begin(), value.items.end(),
                     [](const Value& a, const Value& b) { return a.line < b.line; });
  } else if (const auto* list = node.as_array()) {
    value.kind = Value::Kind::list;
    for (const auto& item : *list) value.items.push_back(convert(item, problems));
  } else if (const auto* text = node.as_string()) {
    value.kind = Value::Kind::text;
    value.text = text->get();
    if (has(value.text, undecodable)) problems.add_final(value.line, not_utf8);
  } else {
    value.kind = node.is_integer()   ? Value::Kind::integer
                 : node.is_boolean() ? Value::Kind::boolean
                                     : Value::Kind::other;
    value.text = spell_scalar(node);
  }
  return value;
}

/// toml++ limits nested values but not dotted keys, and overflows the stack on a very long one.
bool has_endless_key(std::string_view line) {
  constexpr int most_parts = 32;
  int parts = 1;
  char quote = 0;
  for (std::size_t at = 0; at < line.size() && parts <= most_parts; ++at) {
    const char letter = line[at];
    if (quote != 0) {
      if (letter == '\\' && quote == '"') ++at;
      if (letter == quote) quote = 0;
    } else if (letter == '"' || letter == '\'') {
      quote = letter;
    } else if (letter == '#') {
      break;
    } else if (letter == ',' || letter == '=') {
      parts = 1;
    } else if (letter == '.') {
      ++parts;
    }
  }
  return parts > most_parts;
}

Result<toml::table, Problem> parse_toml(std::string_view text) {
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& error) {
    return Problem{error.source().begin.line, std::string(error.description())};
  }
}

/// `text` is what to read in the line's place; without it, the reading ends here.
struct Repair {
  std::string message;
  std::optional<std::string> text;
};

/// Plainer words than the parser's for the commonest slips.
std::optional<std::string> advice_on_value(std::string_view key, std::string_view value) {
  if (value.empty()) return in_quotes(key) + " has no value";
  if (has(mcptt::text::lower(key), "password")) {
    return in_quotes(key) + " needs its text in single quotes";  // Which is never repeated.
  }
  const auto word = mcptt::text::lower(value);
  if (word == "true" || word == "yes") return fmt::format("write {} = true", key);
  if (word == "false" || word == "no") return fmt::format("write {} = false", key);
  if (value.starts_with('"') && has(value, "\\")) {
    return R"(not valid TOML: in double quotes a backslash is written \\; paths use /)";
  }
  if (value.find_first_of("\"'[{") != value.npos || has(value, undecodable) ||
      value.find_first_not_of("0123456789") == value.npos) {
    return std::nullopt;
  }
  return fmt::format("text needs quotes: write {} = {}", key, in_quotes(value));
}

Repair repair_line(const std::string& line, std::string_view complaint) {
  if (auto plain = plain_typography(line); plain != line) {
    return {
        "this line has curly quotes or special spaces, as a word processor writes them: "
        "retype it with straight quotes (\") and plain spaces",
        std::move(plain)};
  }
  if (trim(line).starts_with("```")) return {"remove this line: it is Markdown, not TOML", ""};
  const auto cause = has(complaint, ": ") ? cut(complaint, ':').second : complaint;
  Repair repair{has(cut(line, '#').first, undecodable) ? std::string(not_utf8)
                                                       : fmt::format("not valid TOML: {}", cause)};
  if (const auto [name, value] = cut(line, ':'); has(line, ":") && is_bare_key(name)) {
    return {fmt::format(R"(write "=" after {}, not ":")", name),
            fmt::format("{} = {}", name, value)};
  }
  const auto [key, rest] = cut(line, '=');
  if (!has(line, "=") || !is_bare_key(key)) return repair;

  const bool spans_lines =
      std::count(rest.begin(), rest.end(), '[') > std::count(rest.begin(), rest.end(), ']') ||
      has(rest, R"(""")") || has(rest, "'''");
  if (spans_lines) return repair;
  if (has(complaint, "cannot redefine")) {
    return {fmt::format("{} is set twice in one table; is a header missing above?", in_quotes(key)),
            ""};
  }
  if (parse_toml(line)) {
    repair.message += "; is a bracket or a quote left open above?";
    return repair;
  }
  std::string meant(cut(rest, '#').first);
  if (auto advice = advice_on_value(key, meant)) repair.message = std::move(*advice);
  std::erase_if(meant, [](char letter) { return letter == '"' || letter == '\''; });
  repair.text = fmt::format("{} = {}", key, toml_string(meant));
  return repair;
}

/// A second [peer] is a syntax error, so single brackets cannot wait for the outline's check.
bool repair_headers(std::vector<std::string>& lines, Problems& problems) {
  bool repaired = false;
  for (unsigned at = 0; at < lines.size(); ++at) {
    const auto header = cut(lines[at], '#').first;
    if (!header.starts_with('[') || !header.ends_with(']')) continue;
    const auto* table = find_table(trim(header.substr(1, header.size() - 2)));
    if (!table || !table->repeats) continue;
    problems.add(at + 1, table->wrong_brackets());
    lines[at] = table->header();
    repaired = true;
  }
  return repaired;
}

}  // namespace

std::string Value::spelling() const {
  if (kind == Kind::text) return toml_string(text);
  if (kind != Kind::list && kind != Kind::table) return text;
  std::string inside;
  for (const auto& item : items) {
    if (!inside.empty()) inside += ", ";
    if (kind == Kind::table) {
      inside += is_bare_key(item.key) ? item.key : toml_string(item.key);
      inside += " = ";
    }
    inside += item.spelling();
  }
  return kind == Kind::list ? '[' + inside + ']' : '{' + inside + '}';
}

std::optional<Value> parse_document(std::string_view text, Problems& problems) {
  std::vector<std::string> lines;
  std::istringstream in{std::string(text)};
  for (std::string line; std::getline(in, line);) lines.push_back(line);

  if (const auto bad = std::find_if(lines.begin(), lines.end(), has_endless_key);
      bad != lines.end()) {
    problems.add(static_cast<unsigned>(bad - lines.begin()) + 1, "a key has too many dots");
    return std::nullopt;
  }

  for (int repairs = 0; repairs < most_repairs; ++repairs) {
    std::string joined;
    for (const auto& line : lines) joined.append(line).push_back('\n');
    const auto table = parse_toml(joined);
    if (table) return convert(*table, problems);

    const auto& error = table.error();
    if (has(error.message, "table header") && repair_headers(lines, problems)) continue;
    const auto at = std::clamp(error.line, 1U, static_cast<unsigned>(lines.size()));
    auto repair = repair_line(lines[at - 1], error.message);
    problems.add_final(at, repair.message);
    if (!repair.text || *repair.text == lines[at - 1]) return std::nullopt;
    lines[at - 1] = std::move(*repair.text);
  }
  problems.add(0, "too many syntax errors: mend those listed and check again");
  return std::nullopt;
}

}  // namespace iwf::settings
