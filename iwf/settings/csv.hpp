#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace iwf::settings {

struct CsvRecord {
  /// Where it starts. A quoted cell may go on over further lines.
  unsigned line = 0;
  std::vector<std::string> cells;
  /// It starts with "#", and so ends with its line whatever quotes it has.
  bool marked = false;
  /// Why the cells cannot be trusted; empty if they can.
  std::string_view fault;
};

/// Splits text with LF line ends into the records of RFC 4180. A quote inside a bare cell is text.
/// libcsv would either refuse that or pass over a broken quoted cell, and knows no comment lines.
class CsvReader {
 public:
  CsvReader(std::string_view text, char separator, unsigned first_line = 1)
      : rest_(text), separator_(separator), line_(first_line) {}

  /// False at the end of the text.
  bool next(CsvRecord& record);

 private:
  void skip_blanks();
  void read_quoted(CsvRecord& record);
  bool at_end_of_cell(std::size_t at) const;

  std::string_view rest_;
  char separator_;
  unsigned line_;
};

}  // namespace iwf::settings
