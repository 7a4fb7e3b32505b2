#include "iwf/settings/csv.hpp"

#include <algorithm>

namespace iwf::settings {

bool CsvReader::next(CsvRecord& record) {
  if (rest_.empty()) return false;
  record.line = line_;
  record.cells.clear();
  record.fault = {};
  skip_blanks();
  record.marked = rest_.starts_with('#');
  for (bool more = true; more;) {
    auto& cell = record.cells.emplace_back();
    skip_blanks();
    if (rest_.starts_with('"')) read_quoted(record);
    std::size_t length = 0;
    while (!at_end_of_cell(length)) ++length;
    cell += rest_.substr(0, length);
    more = length < rest_.size() && rest_[length] == separator_;
    rest_.remove_prefix(std::min(length + 1, rest_.size()));
  }
  ++line_;
  return true;
}

void CsvReader::skip_blanks() {
  while (!at_end_of_cell(0) && (rest_[0] == ' ' || rest_[0] == '\t')) rest_.remove_prefix(1);
}

bool CsvReader::at_end_of_cell(std::size_t at) const {
  return at == rest_.size() || rest_[at] == separator_ || rest_[at] == '\n';
}

void CsvReader::read_quoted(CsvRecord& record) {
  for (std::size_t at = 1; at < rest_.size(); ++at) {
    if (rest_[at] == '\n' && record.marked) {
      rest_.remove_prefix(at);
      return;
    }
    if (rest_[at] == '\n') ++line_;
    if (rest_[at] == '"' && (++at == rest_.size() || rest_[at] != '"')) {
      rest_.remove_prefix(at);
      skip_blanks();
      if (!at_end_of_cell(0)) {
        record.fault = R"(a cell goes on after its closing quote; inside quotes, write " as "")";
      }
      return;
    }
    record.cells.back() += rest_[at];
  }
  rest_ = {};
  record.fault = "a quote is opened and never closed";
}

}  // namespace iwf::settings
