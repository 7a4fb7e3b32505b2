#include "iwf/status/event_text.hpp"

#include <fmt/core.h>

#include <array>
#include <ctime>

#include "mcptt/text.hpp"

namespace iwf::status {
namespace {

constexpr auto severity_names =
    std::to_array<std::string_view>({"debug", "info", "warning", "error"});

/// The limit bounds the memory of a full log queue.
std::string printable_start(std::string_view text, std::size_t most) {
  auto shown = mcptt::text::printable(text.substr(0, most));
  if (text.size() > most) shown += fmt::format("...({} more bytes)", text.size() - most);
  return shown;
}

}  // namespace

std::string_view name(Severity severity) {
  return severity_names.at(static_cast<std::size_t>(severity));
}

std::optional<Severity> parse_severity(std::string_view text) {
  for (std::size_t at = 0; at < severity_names.size(); ++at) {
    if (severity_names.at(at) == text) return static_cast<Severity>(at);
  }
  return std::nullopt;
}

std::string utc_text(std::chrono::system_clock::time_point time) {
  const auto second = std::chrono::floor<std::chrono::seconds>(time);
  const std::time_t since_epoch = std::chrono::system_clock::to_time_t(second);
  std::tm parts{};
  gmtime_r(&since_epoch, &parts);
  return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}.{:03}Z", parts.tm_year + 1900,
                     parts.tm_mon + 1, parts.tm_mday, parts.tm_hour, parts.tm_min, parts.tm_sec,
                     (time - second) / 1ms);
}

std::string describe(const Event& event) {
  // The fields come first, so that nothing in the text can pass for one.
  std::string fields;
  if (event.radio) fields += fmt::format(" radio={}", number(*event.radio));
  if (event.group) fields += " group=" + event.group->str();
  if (!event.call_id.empty()) fields += " call_id=" + printable_start(event.call_id, 256);
  return fmt::format("{:<7} {:<8}{} | {}", name(event.severity), printable_start(event.kind, 32),
                     fields, printable_start(event.text, 4096));
}

Event dropped_event(std::size_t count) {
  return {.severity = Severity::warning,
          .kind = "dropped",
          .text = fmt::format("{} events were dropped here: the reader did not keep up", count)};
}

}  // namespace iwf::status
