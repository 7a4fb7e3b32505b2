#pragma once

#include <string>
#include <string_view>

#include "iwf/base/types.hpp"

/// What the cells of a list mean.
namespace iwf::settings {

/// Each run of blanks and line breaks as one space, and none at the ends.
std::string tidy_cell(std::string_view cell);

/// "Alpha Tag", "ALPHA_TAG" and "alphatag" give the same.
std::string column_key(std::string_view title);

/// A number from 1 up as a spreadsheet may show it: 101, 0101, 101.0, 1,001, 1 001, 1.01E+02 or
/// 0x65.
Result<std::uint32_t> number_in_cell(std::string_view cell, bool hexadecimal = false);

/// It may be empty.
Result<std::string> name_in_cell(std::string_view cell);

}  // namespace iwf::settings
