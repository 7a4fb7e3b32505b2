#include "lmr-adapters/common/settings.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

namespace lmr {
namespace {

std::optional<double> milliseconds_in(std::string_view text) {
  double count = 0;
  const char* const end = text.data() + text.size();
  const auto read = std::from_chars(text.data(), end, count, std::chars_format::fixed);
  if (read.ec != std::errc{}) return std::nullopt;
  std::string_view unit(read.ptr, end);
  if (unit.starts_with(' ')) unit.remove_prefix(1);
  if (unit == "ms") return count;
  if (unit == "s") return count * 1000;
  if (unit == "min") return count * 60'000;
  if (unit == "h") return count * 3'600'000;
  return std::nullopt;
}

std::optional<std::int64_t> integer_in(std::string_view text) {
  // The host hands an integer over in the base that the file used.
  int base = 10;
  if (text.starts_with("0x")) base = 16;
  if (text.starts_with("0o")) base = 8;
  if (text.starts_with("0b")) base = 2;
  if (base != 10) text.remove_prefix(2);
  std::int64_t value = 0;
  const char* const end = text.data() + text.size();
  const auto read = std::from_chars(text.data(), end, value, base);
  if (read.ec != std::errc{} || read.ptr != end) return std::nullopt;
  return value;
}

}  // namespace

std::string spell_duration(Duration duration) {
  const auto count = duration.count();
  if (count == 0 || count % 1000 != 0) return fmt::format("{}ms", count);
  if (count % 60'000 != 0) return fmt::format("{}s", count / 1000);
  return fmt::format("{}min", count / 60'000);
}

std::optional<std::string_view> Settings::text(std::string_view key) const {
  const auto* const setting = find(key);
  if (setting == nullptr) return std::nullopt;
  return setting->value;
}

std::optional<bool> Settings::flag(std::string_view key) {
  const auto value = text(key);
  if (!value) return std::nullopt;
  if (*value == "true" || *value == "false") return *value == "true";
  problem(key, fmt::format("{} must be true or false", key));
  return std::nullopt;
}

std::optional<std::int64_t> Settings::number(std::string_view key, std::int64_t least,
                                             std::int64_t most) {
  const auto value = text(key);
  if (!value) return std::nullopt;
  const auto read = integer_in(*value);
  if (read && *read >= least && *read <= most) return read;
  problem(key, fmt::format("{} must be a whole number from {} to {}", key, least, most));
  return std::nullopt;
}

std::optional<Duration> Settings::duration(std::string_view key, Duration least, Duration most) {
  const auto value = text(key);
  if (!value) return std::nullopt;
  const auto count = milliseconds_in(*value);
  if (count && *count >= static_cast<double>(least.count()) &&
      *count <= static_cast<double>(most.count())) {
    return Duration(std::llround(*count));
  }
  problem(key, fmt::format(R"({} must be a duration from "{}" to "{}")", key, spell_duration(least),
                           spell_duration(most)));
  return std::nullopt;
}

std::optional<Endpoint> Settings::endpoint(std::string_view key) {
  const auto value = text(key);
  if (!value) return std::nullopt;
  const auto read = Endpoint::parse(*value);
  if (!read) {
    problem(key, fmt::format("{}: \"{}\" is not an IP address with a port from 1 to 65535, such as "
                             "\"127.0.0.1:7000\" or \"[::1]:7000\"",
                             key, *value));
  }
  return read;
}

void Settings::require(std::string_view key, std::string_view example) {
  if (find(key) != nullptr) return;
  problem(key, fmt::format("{0} is missing; write, for example, {0} = {1}", key, example));
}

void Settings::problem(std::string_view key, const std::string& message) {
  sound_ = false;
  host_.problem(&host_, line(key), message.c_str());
}

std::uint32_t Settings::line(std::string_view key) const {
  const auto* const setting = find(key);
  return setting == nullptr ? 0 : setting->line;
}

const lmr_setting* Settings::find(std::string_view key) const {
  for (const auto* setting = host_.settings; *setting != nullptr; ++setting) {
    if ((*setting)->key == key) return *setting;
  }
  return nullptr;
}

std::optional<std::size_t> Settings::position(std::string_view key,
                                              std::initializer_list<std::string_view> words) {
  const auto value = text(key);
  if (!value) return std::nullopt;
  std::string listed;
  std::size_t index = 0;
  for (const auto word : words) {
    if (word == *value) return index;
    if (index > 0) listed += index + 1 == words.size() ? " or " : ", ";
    listed += fmt::format("\"{}\"", word);
    ++index;
  }
  problem(key, fmt::format("{} must be {}, not \"{}\"", key, listed, *value));
  return std::nullopt;
}

}  // namespace lmr
