#pragma once

#include <string>
#include <utility>
#include <vector>

#include "iwf/base/settings.hpp"
#include "iwf/settings/document.hpp"

/// The kinds of value that keys take. Each is a `parse` for a Section.
namespace iwf::settings {

/// A string that is not blank and has no control characters, without the blanks around it.
Result<std::string> as_text(const Value& value);
Result<bool> as_boolean(const Value& value);
Result<std::uint32_t> as_number(const Value& value, std::uint32_t least,
                                std::uint32_t most = UINT32_MAX);
Result<Talkgroup> as_talkgroup(const Value& value);
/// What may follow the "@" of a SIP URI, in lower case.
Result<std::string> as_domain(const Value& value);
/// One machine's IP address, with no port.
Result<std::string> as_ip(const Value& value);
/// The port is 5060, or 5061 for TLS, unless it is given.
Result<Address> as_sip_address(const Value& value, bool tls = false);
/// An absolute path; a relative one starts at `folder`.
Result<std::string> as_path(const Value& value, const std::string& folder);
/// 7, "7", "1-9" or "1-9, 20", with numbers from 1 to `most`.
Result<std::vector<Range>> as_ranges(const Value& value, std::uint32_t most);
Result<Duration> as_timer(const Value& value, const TimerDefinition& timer);
/// The place of the value among `words`.
Result<std::size_t> as_word(const Value& value, const std::vector<std::string>& words);

/// "90s", "30min" or "off".
std::string spell_duration(Duration duration);

template <typename Id>
Result<Id> as_uri(const Value& value) {
  const auto text = as_text(value);
  if (!text) return text.error();
  return Id::parse(*text);
}

/// The `parse` of a small number.
inline auto up_to(std::uint8_t most) {
  return [most](const Value& value) -> Result<std::uint8_t> {
    const auto number = as_number(value, 0, most);
    if (!number) return number.error();
    return static_cast<std::uint8_t>(*number);
  };
}

/// The `parse` of a key whose values are words, each with its meaning.
template <typename Meaning>
auto one_of(std::vector<std::pair<std::string, Meaning>> choices) {
  return [choices = std::move(choices)](const Value& value) -> Result<Meaning> {
    std::vector<std::string> words;
    words.reserve(choices.size());
    for (const auto& choice : choices) words.push_back(choice.first);
    const auto place = as_word(value, words);
    if (!place) return place.error();
    return choices[*place].second;
  };
}

}  // namespace iwf::settings
