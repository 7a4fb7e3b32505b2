#include "iwf/settings/values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "mcptt/text.hpp"

namespace iwf::settings {
namespace {

namespace text = mcptt::text;

constexpr std::uint16_t sip_port = 5060;
constexpr auto duration_units = std::to_array<std::pair<std::string_view, Duration>>(
    {{"h", 1h}, {"min", 1min}, {"s", 1s}, {"ms", 1ms}});

Error expected(std::string_view what, const Value& value) {
  const auto found = value.kind == Value::Kind::list    ? "a list"
                     : value.kind == Value::Kind::table ? "a table"
                     : value.kind == Value::Kind::text  ? "the text " + in_quotes(value.text)
                                                        : value.text;
  return {fmt::format("expected {}, found {}", what, found)};
}

/// In nanoseconds, as a double: a huge number must not overflow before it is refused.
std::optional<double> parse_duration(std::string_view written) {
  const auto digits = std::min(written.find_first_not_of("0123456789."), written.size());
  const auto count = text::number<double>(written.substr(0, digits));
  for (const auto& [name, unit] : duration_units) {
    if (count && text::trim(written.substr(digits)) == name) {
      return *count * static_cast<double>(unit.count());
    }
  }
  return std::nullopt;
}

}  // namespace

Result<std::string> as_text(const Value& value) {
  if (value.kind != Value::Kind::text) return expected("text in quotes", value);
  std::string trimmed(text::trim(value.text));
  if (trimmed.empty()) return Error{"the value is empty"};
  if (text::printable(trimmed) != trimmed) {
    return Error{in_quotes(trimmed) + " has a control character; a backslash is written \\\\"};
  }
  return trimmed;
}

Result<bool> as_boolean(const Value& value) {
  if (value.kind != Value::Kind::boolean) return expected("true or false, without quotes", value);
  return value.text == "true";
}

Result<std::uint32_t> as_number(const Value& value, std::uint32_t least, std::uint32_t most) {
  if (value.kind != Value::Kind::integer) return expected("a whole number, without quotes", value);
  const auto number = text::number<std::uint32_t>(value.text);
  if (number && *number >= least && *number <= most) return *number;
  return expected(fmt::format("a number from {} to {}", least, most), value);
}

Result<Talkgroup> as_talkgroup(const Value& value) {
  const auto number = as_number(value, 1);
  if (!number) return number.error();
  return Talkgroup{*number};
}

Result<std::string> as_domain(const Value& value) {
  const auto domain = as_text(value);
  if (!domain) return domain.error();
  // The longest user part that the gateway puts before a domain.
  const auto uri = Uri::parse("sip:participating@" + *domain);
  if (!uri || uri->domain().size() != domain->size() || domain->starts_with('.') ||
      domain->find("..") != std::string::npos) {
    return Error{in_quotes(*domain) + R"( is not a domain such as "lmr.example")"};
  }
  return std::string(uri->domain());
}

Result<std::string> as_ip(const Value& value) {
  const auto written = as_text(value);
  if (!written) return written.error();
  const auto ip = canonical_ip(*written);
  if (!ip)
    return Error{in_quotes(*written) + " is not an IP address; give no name, port or prefix"};
  if (Address{*ip}.is_wildcard()) {
    return Error{in_quotes(*written) + " is a wildcard; give one machine's address"};
  }
  return *ip;
}

Result<Address> as_sip_address(const Value& value, bool tls) {
  if (value.kind != Value::Kind::text) return expected(R"("host:port" in quotes)", value);
  const auto written = as_text(value);
  if (!written) return written.error();
  const auto scheme = text::lower(text::cut(*written, ':').first);
  auto address = Address::parse(*written, tls ? sip_port + 1 : sip_port);
  if (!address && (scheme == "sip" || scheme == "sips" || scheme == "udp" || scheme == "tcp" ||
                   scheme == "tls")) {
    return Error{fmt::format("{} is not an address: write host:port, without \"{}:\"",
                             in_quotes(*written), scheme)};
  }
  return address;
}

Result<std::string> as_path(const Value& value, const std::string& folder) {
  const auto path = as_text(value);
  if (!path) return path.error();
  if (path->starts_with('~')) return Error{"\"~\" is not expanded; write the path in full"};
  return (std::filesystem::path(folder) / *path).lexically_normal().string();
}

Result<std::vector<Range>> as_ranges(const Value& value, std::uint32_t most) {
  const auto pieces = text::split(value.text, ",");
  const auto refusal = expected(R"(a range such as "1000-1999")", value);
  if (pieces.empty()) return refusal;
  std::vector<Range> ranges;
  for (const auto piece : pieces) {
    if (piece.find("\u2013") != piece.npos) {
      return Error{in_quotes(piece) + " has a long dash; write a hyphen (-)"};
    }
    const auto [from, to] = text::cut(piece, '-');
    const auto first = text::number<std::uint64_t>(from);
    const auto last = piece.find('-') == piece.npos ? first : text::number<std::uint64_t>(to);
    if (!first || !last) return refusal;
    if (*first > *last) return Error{in_quotes(piece) + " ends before it starts"};
    if (*first == 0 || *last > most) {
      return Error{fmt::format("{} is not within 1 to {}", in_quotes(piece), most)};
    }
    ranges.push_back({static_cast<std::uint32_t>(*first), static_cast<std::uint32_t>(*last)});
  }
  return ranges;
}

Result<Duration> as_timer(const Value& value, const TimerDefinition& timer) {
  const auto limits =
      fmt::format("{} to {}{}", spell_duration(timer.least), spell_duration(timer.most),
                  timer.may_be_off ? ", or \"off\"" : "");
  const auto written = text::lower(text::trim(value.text));
  if (written == "off") {
    if (timer.may_be_off) return timer_off;
    return Error{"this timer cannot be off; it takes " + limits};
  }
  const auto ticks = parse_duration(written);
  if (!ticks)
    return expected(R"(a duration with its unit, as in "500ms", "2s", "30min" or "1h")", value);
  const std::chrono::duration<double, Duration::period> duration(*ticks);
  if (duration < timer.least || duration > timer.most) {
    return Error{fmt::format("{} is out of range; it takes {}", in_quotes(value.text), limits)};
  }
  return Duration(std::chrono::round<std::chrono::milliseconds>(duration));
}

Result<std::size_t> as_word(const Value& value, const std::vector<std::string>& words) {
  const auto word = as_text(value);
  const auto found = word ? std::find(words.begin(), words.end(), *word) : words.end();
  if (found != words.end()) return static_cast<std::size_t>(found - words.begin());
  std::vector<std::string> shown(words.size());
  std::transform(words.begin(), words.end(), shown.begin(), in_quotes);
  if (!word) return expected(either(shown), value);
  return Error{
      fmt::format("{} is not {}{}", in_quotes(*word), either(shown), suggestion(*word, words))};
}

std::string spell_duration(Duration duration) {
  if (duration == timer_off) return "off";
  for (const auto& [name, unit] : duration_units) {
    if (duration % unit == Duration::zero()) return fmt::format("{}{}", duration / unit, name);
  }
  return fmt::format("{}ms", duration / 1ms);
}

}  // namespace iwf::settings
