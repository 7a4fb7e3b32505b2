#include "iwf/status/moment.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "mcptt/text.hpp"

namespace iwf::status {
namespace {

using Millis = std::chrono::milliseconds;

/// Takes a text apart from the left. After a mismatch, `sound` stays false.
struct MomentScan {
  std::string_view rest;
  bool sound = true;

  bool take(std::string_view choices) {
    const bool found = !rest.empty() && choices.find(rest.front()) != std::string_view::npos;
    if (found) rest.remove_prefix(1);
    return found;
  }

  std::string_view digits() {
    const auto run = rest.substr(0, rest.find_first_not_of("0123456789"));
    rest.remove_prefix(run.size());
    sound = sound && !run.empty();
    return run;
  }

  unsigned field(std::string_view before, std::size_t width, unsigned most) {
    if (!before.empty() && !take(before)) sound = false;
    const auto run = digits();
    const unsigned value = mcptt::text::number<unsigned>(run).value_or(0);
    sound = sound && run.size() == width && value <= most;
    return sound ? value : 0;
  }

  Millis hours_and_minutes(std::string_view before) {
    const Millis hours = field(before, 2, 23) * 1h;
    return hours + field(":", 2, 59) * 1min;
  }
};

std::optional<WallTime> time_ago(std::string_view text, WallTime now) {
  constexpr auto units = std::to_array<Millis>({1s, 1min, 1h, 24h, 168h});
  MomentScan scan{text};
  do {
    const auto count = mcptt::text::number<std::uint32_t>(scan.digits());
    if (!count || scan.rest.empty()) return std::nullopt;
    const auto unit = std::string_view("smhdw").find(scan.rest.front());
    if (unit == std::string_view::npos) return std::nullopt;
    scan.rest.remove_prefix(scan.rest.starts_with("min") ? 3 : 1);
    now = std::max<WallTime>(now - *count * units.at(unit), WallTime());
  } while (!scan.rest.empty());
  return now;
}

/// From midnight in UTC.
Millis time_of_day(MomentScan& scan) {
  Millis time = scan.hours_and_minutes("Tt ");
  if (scan.rest.starts_with(':')) {
    time += scan.field(":", 2, 60) * 1s;
    if (scan.take(".")) {
      const std::string thousandths = (std::string(scan.digits()) + "000").substr(0, 3);
      time += mcptt::text::number<unsigned>(thousandths).value_or(0) * 1ms;
    }
  }
  if (scan.rest.starts_with('+')) return time - scan.hours_and_minutes("+");
  if (scan.rest.starts_with('-')) return time + scan.hours_and_minutes("-");
  scan.take("Zz");
  return time;
}

std::optional<WallTime> calendar_time(std::string_view text, DayEnd end) {
  MomentScan scan{text};
  const std::chrono::year year(static_cast<int>(scan.field("", 4, 9999)));
  const std::chrono::month month(scan.field("-", 2, 12));
  const auto date = year / month / std::chrono::day(scan.field("-", 2, 31));
  const Millis whole_day = end == DayEnd::last ? 24h - 1ms : 0ms;
  const Millis time = scan.rest.empty() ? whole_day : time_of_day(scan);
  if (!scan.sound || !scan.rest.empty() || !date.ok()) return std::nullopt;
  // The system clock, in nanoseconds, ends in 2262.
  constexpr std::chrono::sys_days far = std::chrono::year(2260) / 1 / 1;
  return std::clamp<WallTime>(std::chrono::sys_days(date) + time, WallTime(), far);
}

}  // namespace

Result<WallTime> parse_moment(std::string_view text, WallTime now, DayEnd end) {
  if (const auto time = time_ago(text, now)) return *time;
  if (const auto time = calendar_time(text, end)) return *time;
  return Error{fmt::format(
      R"("{}" is no time; give one like 2026-03-04T09:15:00Z or 2026-03-04, or 2h for two hours ago)",
      text)};
}

}  // namespace iwf::status
