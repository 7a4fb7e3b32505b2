#include "iwf/settings/outline.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "iwf/base/suggest.hpp"

namespace iwf::settings {
namespace {

bool is_table(const Value& value) {
  return value.kind == Value::Kind::table;
}

bool is_list_of_tables(const Value& value) {
  return value.kind == Value::Kind::list &&
         std::all_of(value.items.begin(), value.items.end(), is_table);
}

const TableLayout* guess_table(const Value& value, Problems& problems) {
  std::vector<std::string> names;
  std::vector<std::string> headers;
  for (const auto& table : layout()) {
    names.push_back(table.name);
    headers.push_back(table.header());
  }
  const auto* table = find_table(nearest(value.key, names).value_or(""));
  const auto advice = table ? "did you mean " + table->header() + "?" : "use " + either(headers);
  const auto message = fmt::format("unknown table {}; {}", in_quotes(value.key), advice);
  if (is_table(value) || value.items.empty()) {
    problems.add(value.line, message);
  } else {
    for (const auto& item : value.items) problems.add(item.line, message);
  }
  return table;
}

}  // namespace

Outline::Outline(const Value& document, Problems& problems) : problems_(problems) {
  for (const auto& table : layout()) {
    auto& sections = sections_[table.name];
    if (!table.repeats) sections.emplace_back(table, 0, problems);
  }
  for (const auto& value : document.items) place_top_level(value);
  for (auto& [name, sections] : sections_) {
    std::stable_sort(sections.begin(), sections.end(),
                     [](const Section& a, const Section& b) { return a.line() < b.line(); });
  }
}

void Outline::place_top_level(const Value& value) {
  const auto* table = find_table(value.key);
  if (!is_table(value) && !is_list_of_tables(value)) {
    if (report_misplaced(value, "above the first table")) return;
    return problems_.add(
        value.line,
        table ? fmt::format("{} is a table: write {}", value.key, table->header())
              : fmt::format("unknown key {} above the first table", in_quotes(value.key)));
  }
  if (!table) {
    table = guess_table(value, problems_);
    if (!table) return;
  } else if (table->repeats == is_table(value)) {
    problems_.add(value.line, table->wrong_brackets());
  }
  if (is_table(value)) return place_table(*table, value);
  for (const auto& item : value.items) place_table(*table, item);
}

void Outline::place_table(const TableLayout& table, const Value& value) {
  auto& sections = sections_.at(table.name);
  if (table.repeats) sections.emplace_back(table, value.line, problems_);
  Section& section = sections.back();
  section.line_ = value.line;
  for (const auto& item : value.items) {
    if (table.has(item.key)) section.values_[item.key] = &item;
  }
  for (const auto& item : value.items) {
    if (!table.has(item.key)) place_stray_key(section, item);
  }
}

void Outline::place_stray_key(Section& section, const Value& value) {
  const TableLayout& table = *section.table_;
  if (table.open) return section.other_keys_.push_back(&value);
  const auto meant = nearest(value.key, table.keys);
  if (!meant && report_misplaced(value, "in " + table.header())) return;
  const auto advice =
      meant ? "did you mean " + in_quotes(*meant) + "?" : "use " + either(table.keys);
  problems_.add_final(value.line, fmt::format("unknown key {} in {}; {}", in_quotes(value.key),
                                              table.header(), advice));
  if (meant) section.values_.emplace(*meant, &value);
}

bool Outline::report_misplaced(const Value& value, std::string_view here) {
  std::vector<std::string> homes;
  for (const auto& table : layout()) {
    if (!table.has(value.key)) continue;
    homes.push_back(table.header());
    auto& sections = sections_.at(table.name);
    if (!sections.empty()) sections.back().excused_.insert(value.key);
  }
  if (homes.empty()) return false;
  problems_.add(value.line, fmt::format("the key {} belongs in {}, not {}", in_quotes(value.key),
                                        either(homes), here));
  return true;
}

}  // namespace iwf::settings
