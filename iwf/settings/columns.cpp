#include "iwf/settings/columns.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "iwf/settings/cells.hpp"
#include "iwf/settings/csv.hpp"
#include "iwf/settings/problems.hpp"
#include "mcptt/text.hpp"

namespace iwf::settings {
namespace {

/// Column keys, the surest first. Two columns of one rank are for the user to choose between.
using RankedTitles = std::vector<std::string_view>;

RankedTitles number_titles(ListFormat::Of of, bool has_call_type) {
  if (of == ListFormat::Of::radios) {
    return {"radioid unitid subscriberid dmrid rid uid issi callid contactid radionumber",
            "decimal dec", "radio unit", "id number"};
  }
  // Some programming software calls every contact's number a radio ID.
  return {"decimal dec", "tgid talkgroupid talkgroupnumber tgnumber groupid gssi callid contactid",
          "talkgroup tg", has_call_type ? "radioid dmrid" : "", "id number"};
}

RankedTitles name_titles(ListFormat::Of of) {
  if (of == ListFormat::Of::radios) {
    return {"alias radioalias unitalias",
            "alphatag",
            "callsign",
            "radioname unitname contactname",
            "name",
            "label unittag tag",
            "description"};
  }
  return {"alphatag", "alias talkgroupalias", "talkgroupname tgname groupname contactname", "name",
          "label",    "description"};
}

/// One line near the top, as it reads with one separator.
struct TopRow {
  char separator = ',';
  CsvRecord record;
  std::vector<std::string> keys;
  std::size_t filled = 0;

  std::vector<std::size_t> places_of(const RankedTitles& ranks) const {
    std::vector<std::size_t> places;
    for (const auto rank : ranks) {
      const auto titles = mcptt::text::split(rank, " ");
      for (std::size_t at = 0; at < keys.size(); ++at) {
        if (std::count(titles.begin(), titles.end(), keys[at]) != 0) places.push_back(at);
      }
      if (!places.empty()) break;
    }
    return places;
  }
  std::vector<std::size_t> places_of(const ColumnChoice& choice, const RankedTitles& usual) const {
    return choice.title.empty() ? places_of(usual) : places_of({column_key(choice.title)});
  }
  std::optional<std::size_t> first_of(std::string_view titles) const {
    const auto places = places_of({titles});
    return places.empty() ? std::nullopt : std::optional(places.front());
  }
  std::optional<std::size_t> call_type() const { return first_of("calltype idtype contacttype"); }
  std::vector<std::size_t> numbers(const ListFormat& format) const {
    return places_of(format.number, number_titles(format.of, call_type().has_value()));
  }
  std::vector<std::size_t> names(const ListFormat& format) const {
    return places_of(format.name, name_titles(format.of));
  }
  bool has_number_at(std::size_t place) const {
    return place < keys.size() && number_in_cell(record.cells[place]);
  }
  std::string shown() const {
    std::string titles;
    for (const auto& cell : record.cells) titles += (titles.empty() ? "" : ", ") + tidy_cell(cell);
    return in_quotes(titles);
  }
};

/// Each line is read afresh, so that a stray quote in a title hides nothing below it.
std::vector<TopRow> top_rows(std::string_view text) {
  constexpr unsigned most_lines = 100;
  constexpr std::size_t longest_row = 4096;
  std::vector<TopRow> rows;
  std::string separators = ",;\t|";
  unsigned tried = 0;
  for (unsigned line = 1; !text.empty() && tried < most_lines; ++line) {
    const auto whole = text.substr(0, text.find('\n'));
    const auto bare = whole.substr(whole.starts_with('"') ? 1 : 0);
    if (rows.empty() && bare.size() > 4 && mcptt::text::lower(bare.substr(0, 4)) == "sep=") {
      separators = bare.substr(4, 1);
    } else if (whole.find_first_not_of(" \t,;\"") != whole.npos) {
      ++tried;
      for (const char separator : separators) {
        TopRow& row = rows.emplace_back(TopRow{.separator = separator});
        CsvReader(text.substr(0, longest_row), separator, line).next(row.record);
        for (const auto& cell : row.record.cells) {
          row.keys.push_back(column_key(cell));
          if (!row.keys.back().empty()) ++row.filled;
        }
      }
    }
    text.remove_prefix(std::min(whole.size() + 1, text.size()));
  }
  return rows;
}

/// A title or a comment may have one of the words too, so the likeliest row wins.
const TopRow* likeliest_header(const std::vector<TopRow>& rows, const ListFormat& format) {
  const TopRow* best = nullptr;
  int most_points = 0;
  for (const auto& row : rows) {
    if (!row.record.fault.empty()) continue;
    const bool named = !row.names(format).empty();
    const bool placed = format.number.place != 0 && !row.has_number_at(format.number.place - 1);
    if ((row.numbers(format).empty() && !(placed && named)) || (row.record.marked && !named)) {
      continue;
    }
    const int points = 1 + (named ? 4 : 0) + (row.filled > 1 ? 2 : 0) + (row.record.marked ? 0 : 1);
    if (points <= most_points) continue;
    most_points = points;
    best = &row;
  }
  return best;
}

Problem no_such_column(const TopRow& row, std::string_view key, const ColumnChoice& choice) {
  const auto cause =
      choice.title.empty()
          ? fmt::format(R"(cannot tell which column has the {0}s; set "{0}_column")", key)
          : fmt::format("no column has the title {}{}", in_quotes(choice.title),
                        suggestion(choice.title, row.record.cells));
  return {row.record.line, fmt::format("{} (the line has {})", cause, row.shown())};
}

Result<Columns, Problem> under_header(const TopRow& header, const ListFormat& format) {
  auto numbers = header.numbers(format);
  auto names = header.names(format);
  if (format.number.place != 0) numbers = {format.number.place - 1};
  if (format.name.place != 0) names = {format.name.place - 1};
  if (numbers.size() != 1) return no_such_column(header, "number", {});
  if (names.size() > 1) return no_such_column(header, "name", {});
  if (names.empty() && (format.of == ListFormat::Of::radios || !format.name.title.empty())) {
    return no_such_column(header, "name", format.name);
  }
  return Columns{.separator = header.separator,
                 .line = header.record.line,
                 .has_header = true,
                 .width = header.keys.size(),
                 .number = numbers.front(),
                 .name = names.empty() ? std::nullopt : std::optional(names.front()),
                 .mode = header.first_of("mode"),
                 .call_type = header.call_type(),
                 .hexadecimal = header.first_of("hex hexadecimal hexid idhex") == numbers.front()};
}

/// The number and then the name, unless the user says otherwise. Only a title may stand above.
Result<Columns, Problem> without_header(const std::vector<TopRow>& rows, const ListFormat& format) {
  const auto number = std::max<std::size_t>(format.number.place, 1) - 1;
  const TopRow* widest = nullptr;
  const TopRow* first = nullptr;
  for (const auto& row : rows) {
    if (row.record.marked || (first && row.record.line != first->record.line)) continue;
    if (!widest || row.filled > widest->filled) widest = &row;
    if (row.has_number_at(number) && (!first || row.filled > first->filled)) first = &row;
  }
  if (!widest) return Problem{0, "the list has no rows"};
  if (!first || !format.number.title.empty()) {
    return no_such_column(*widest, "number", format.number);
  }
  for (const auto& row : rows) {
    if (row.record.line >= first->record.line) break;
    if (row.separator != first->separator || row.record.marked) continue;
    // The user has placed the column, and a word above its numbers is its title.
    const bool titled = format.number.place != 0 && number < row.keys.size() &&
                        !row.keys[number].empty() &&
                        row.keys[number].find_first_of("0123456789") == std::string::npos;
    if (titled) continue;
    const bool like_a_row = row.keys[0].find_first_of("0123456789") == 0;
    if (row.filled > 1 || first->filled == 1 || like_a_row)
      return no_such_column(row, "number", {});
  }
  Columns columns{.separator = first->separator,
                  .line = first->record.line,
                  .width = first->keys.size(),
                  .number = number};
  if (format.name.place != 0) {
    columns.name = format.name.place - 1;
  } else if (first->filled > 2 || !format.name.title.empty()) {
    return no_such_column(*first, "name", format.name);
  } else if (number < 2) {
    columns.name = 1 - number;
    columns.width = std::max<std::size_t>(columns.width, 2);
  }
  return columns;
}

}  // namespace

Result<Columns, Problem> find_columns(std::string_view text, const ListFormat& format) {
  const auto rows = top_rows(text);
  const TopRow* header = likeliest_header(rows, format);
  auto columns = header ? under_header(*header, format) : without_header(rows, format);
  if (!columns) return columns;
  if (std::max(columns->number, columns->name.value_or(0)) >= columns->width) {
    return Problem{columns->line,
                   fmt::format("there is no column {}: the line has {}",
                               std::max(format.number.place, format.name.place), columns->width)};
  }
  for (const auto& row : rows) {
    if (row.record.line >= columns->line) break;
    if (row.separator == columns->separator && !row.record.marked &&
        row.has_number_at(columns->number) &&
        row.filled >= std::min<std::size_t>(columns->width, 2)) {
      return Problem{row.record.line,
                     fmt::format("this row stands above the header on line {}", columns->line)};
    }
  }
  return columns;
}

}  // namespace iwf::settings
