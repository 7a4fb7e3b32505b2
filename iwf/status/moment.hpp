#pragma once

#include <string_view>

#include "iwf/base/records.hpp"

namespace iwf::status {

/// Which end of its day a date stands for.
enum class DayEnd { first, last };

/// Reads a time of RFC 3339, a date, or a time ago such as "90s", "2h" or "1d12h". The seconds may
/// be left out, and without a zone a time is in UTC.
Result<WallTime> parse_moment(std::string_view text, WallTime now, DayEnd end);

}  // namespace iwf::status
