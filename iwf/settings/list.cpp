#include "iwf/settings/list.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "iwf/settings/cells.hpp"
#include "iwf/settings/csv.hpp"
#include "iwf/settings/decode.hpp"
#include "iwf/settings/problems.hpp"
#include "mcptt/text.hpp"

namespace iwf::settings {
namespace {

bool is_blank_cell(const std::string& cell) {
  return tidy_cell(cell).empty();
}

/// E, or a letter for the mode and then E.
bool is_encrypted_mode(std::string_view cell) {
  const auto mode = column_key(cell);
  return (mode.size() <= 2 && mode.ends_with('e')) || mode.ends_with("enc") || mode == "encrypted";
}

/// What a spreadsheet writes in place of a value.
bool is_failed_formula(const CsvRecord& record) {
  const auto cell = mcptt::text::lower(tidy_cell(record.cells.front()));
  const bool one_word = cell.find(' ') == cell.npos;
  const bool too_narrow = cell.size() > 1 && cell.find_first_not_of('#') == cell.npos &&
                          !std::all_of(record.cells.begin() + 1, record.cells.end(), is_blank_cell);
  return too_narrow || cell == "#n/a" || cell == "#nv" ||
         (one_word && (cell.ends_with('!') || cell.ends_with('?')));
}

class RowReader {
 public:
  RowReader(const Columns& columns, ListFormat::Of of, List& list)
      : columns_(columns), of_(of), list_(list) {}

  void read(std::string_view text) {
    for (unsigned line = 1; line < columns_.line; ++line) text.remove_prefix(text.find('\n') + 1);
    CsvReader reader(text, columns_.separator, columns_.line);
    if (columns_.has_header) reader.next(header_);
    while (reader.next(record_)) {
      if (const auto error = take_record()) list_.add_mistake(record_.line, error->message);
    }
  }

 private:
  std::string_view cell(std::optional<std::size_t> place) const {
    return place && *place < record_.cells.size() ? record_.cells[*place] : std::string_view();
  }

  std::optional<Error> leave_out(std::string_view reason) {
    list_.left_out[reason].push_back(record_.line);
    return std::nullopt;
  }

  std::optional<Error> take_record() {
    if (record_.marked && !is_failed_formula(record_)) return take_comment();
    if (!record_.fault.empty()) return Error{std::string(record_.fault)};
    if (std::all_of(record_.cells.begin(), record_.cells.end(), is_blank_cell)) return std::nullopt;
    const auto number = number_in_cell(cell(columns_.number), columns_.hexadecimal);
    if (!number) return repeats_header() ? std::nullopt : std::optional(number.error());
    if (auto error = misshapen()) return error;
    auto name = name_in_cell(cell(columns_.name));
    if (!name) return name.error();

    const auto call_type = column_key(cell(columns_.call_type));
    const bool of_radios = of_ == ListFormat::Of::radios;
    if (call_type.starts_with("all") || call_type.starts_with(of_radios ? "group" : "private")) {
      return leave_out(of_radios ? "the call type is not a radio's"
                                 : "the call type is not a talkgroup's");
    }
    return add({record_.line, *number, std::move(*name),
                !of_radios && is_encrypted_mode(cell(columns_.mode))});
  }

  std::optional<Error> take_comment() {
    if (columns_.number == 0) {
      if (!number_in_cell(cell(0).substr(1), columns_.hexadecimal)) return std::nullopt;
      return leave_out(R"("#" makes a comment of the row)");
    }
    if (!number_in_cell(cell(columns_.number), columns_.hexadecimal)) return std::nullopt;
    return Error{
        R"(this could be a row or a comment; put the cell with "#" in quotes, or delete it)"};
  }

  /// As where two files were joined.
  bool repeats_header() const {
    return std::equal(
        header_.cells.begin(), header_.cells.end(), record_.cells.begin(), record_.cells.end(),
        [](const std::string& a, const std::string& b) { return column_key(a) == column_key(b); });
  }

  std::optional<Error> misshapen() const {
    const auto& cells = record_.cells;
    if (cells.size() > columns_.width) {
      const auto next = cell(columns_.number + 1);
      const bool split_number = columns_.separator == ',' && cell(columns_.number).size() <= 3 &&
                                next.size() == 3 && mcptt::text::number<unsigned>(next);
      const auto spare = cells.begin() + static_cast<std::ptrdiff_t>(columns_.width);
      if (split_number || !std::all_of(spare, cells.end(), is_blank_cell)) {
        return Error{fmt::format(
            "the row has {} cells, but line {} has {}; put quotes around a cell that holds {}",
            cells.size(), columns_.line, columns_.width, in_quotes({&columns_.separator, 1}))};
      }
    }
    if (std::none_of(cells.begin(), cells.end(), [&](const auto& one) { return has_row(one); })) {
      return std::nullopt;
    }
    return Error{"a quoted cell takes in the rows below it; is its closing quote missing?"};
  }

  bool has_row(std::string_view text) const {
    const auto line_break = text.find('\n');
    if (line_break == text.npos) return false;
    CsvReader reader(text.substr(line_break + 1), columns_.separator);
    for (CsvRecord inner; reader.next(inner);) {
      if (inner.cells.size() > std::max<std::size_t>(columns_.number, 1) &&
          number_in_cell(inner.cells[columns_.number], columns_.hexadecimal)) {
        return true;
      }
    }
    return false;
  }

  /// An alert must not show another's name, so two rows that disagree are for the user to settle.
  std::optional<Error> add(ListRow row) {
    const auto [place, fresh] = places_.try_emplace(row.number, list_.rows.size());
    if (fresh) {
      list_.rows.push_back(std::move(row));
      return std::nullopt;
    }
    const ListRow& first = list_.rows[place->second];
    if (first.name == row.name && first.encrypted == row.encrypted) {
      return leave_out("an earlier row says the same");
    }
    return Error{
        fmt::format("{} is on line {} too, {}", row.number, first.line,
                    first.name == row.name ? "in another mode" : "as " + in_quotes(first.name))};
  }

  const Columns& columns_;
  ListFormat::Of of_;
  List& list_;
  CsvRecord header_;
  CsvRecord record_;
  std::unordered_map<std::uint32_t, std::size_t> places_;
};

void warn_of_code_page(List& list) {
  for (const auto& row : list.rows) {
    const auto beyond_ascii = [](unsigned char letter) { return letter >= 0x80; };
    if (std::none_of(row.name.begin(), row.name.end(), beyond_ascii)) continue;
    list.warnings.push_back(
        {row.line, fmt::format(R"(the file is not UTF-8 and is read as Windows-1252; )"
                               R"(set "encoding" if {} is wrong)",
                               in_quotes(row.name))});
    return;
  }
}

}  // namespace

void List::add_mistake(unsigned line, std::string message) {
  constexpr std::size_t most_shown = 20;
  if (mistakes.size() < most_shown) {
    mistakes.push_back({line, std::move(message)});
  } else {
    ++further_mistakes;
  }
}

List parse_list(std::string bytes, const ListFormat& format, const std::string& encoding) {
  const auto decoded = decode_list(std::move(bytes), encoding);
  if (!decoded) return {.mistakes = {{0, decoded.error().message}}};
  const auto columns = find_columns(decoded->text, format);
  if (!columns) return {.mistakes = {columns.error()}};
  List list;
  RowReader(*columns, format.of, list).read(decoded->text);
  // A file that was cut short must not take every group away at a reload.
  if (list.rows.empty() && list.mistakes.empty() && list.left_out.empty()) {
    list.add_mistake(0, "the list has no rows");
  }
  if (decoded->guessed) warn_of_code_page(list);
  if (!columns->name && columns->width > 1) {
    list.warnings.push_back({columns->line, R"(no column of names was found; set "name_column")"});
  }
  return list;
}

}  // namespace iwf::settings
