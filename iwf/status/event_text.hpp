#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

#include "iwf/base/events.hpp"

/// How an event reads, in the log and in `iwfctl watch` alike.
namespace iwf::status {

/// "debug", "info", "warning" or "error".
std::string_view name(Severity severity);
std::optional<Severity> parse_severity(std::string_view text);

/// RFC 3339 in UTC, to the millisecond.
std::string utc_text(std::chrono::system_clock::time_point time);

/// One printable line, without the time in front and the line end.
std::string describe(const Event& event);

/// What a reader that was too slow gets in place of the events that it missed.
Event dropped_event(std::size_t count);

}  // namespace iwf::status
