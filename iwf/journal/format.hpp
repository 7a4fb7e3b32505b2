#pragma once

#include <span>
#include <string_view>

#include "iwf/journal/sqlite.hpp"

namespace iwf::journal {

/// "IWFJ", in the file's application_id. The version is its user_version.
inline constexpr std::int64_t application_id = 0x4957464A;

/// Step N is the SQL that turns version N - 1 into N, and an empty file is version 0.
using Format = std::span<const std::string_view>;
Format present_format();

/// Runs the steps that the file lacks. The caller's transaction makes it all or nothing.
void migrate(Database& database, Format format);

}  // namespace iwf::journal
