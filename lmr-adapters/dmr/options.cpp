#include "lmr-adapters/dmr/options.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "lmr-adapters/common/settings.hpp"
#include "lmr-adapters/dmr/burst.hpp"

namespace lmr::dmr {
namespace {

constexpr std::size_t longest_password = 1024;

/// 0 unless the word is a number from 1 to `most`.
std::uint32_t positive_in(const std::string& word, std::uint32_t most) {
  std::uint32_t value = 0;
  const char* const end = word.data() + word.size();
  return std::from_chars(word.data(), end, value).ptr == end && value <= most ? value : 0;
}

std::optional<Trigger> read_trigger(std::string_view text, std::uint32_t request) {
  std::istringstream stream{std::string(text)};
  std::vector<std::string> words;
  for (std::string word; stream >> word;) words.push_back(word);
  Trigger trigger{request};
  if (words.size() == 2 && words[0] == "priority") {
    trigger.priority = positive_in(words[1], LinkControl::priority_mask);
  } else if (words.size() == 4 && words[0] == "talkgroup" && words[2] == "for") {
    trigger.keyed = positive_in(words[1], highest_address);
    trigger.meant = positive_in(words[3], highest_address);
  }
  if (trigger.priority == 0 && (trigger.keyed == 0 || trigger.meant == 0)) return std::nullopt;
  return trigger;
}

std::optional<NumberRange> read_range(std::string_view text) {
  const auto number = [](std::string_view part) {
    std::istringstream stream{std::string(part)};
    std::string word;
    std::string more;
    stream >> word >> more;
    return more.empty() ? positive_in(word, highest_radio) : 0;
  };
  const std::size_t dash = text.find('-');
  const std::uint32_t first = number(text.substr(0, dash));
  const std::uint32_t last = dash == text.npos ? first : number(text.substr(dash + 1));
  if (first == 0 || last < first) return std::nullopt;
  return NumberRange{first, last};
}

/// Entries with commas between. One bad entry spoils the list.
template <typename Entry, typename Read>
std::optional<std::vector<Entry>> read_list(std::string_view text, const Read& read) {
  std::vector<Entry> entries;
  for (std::size_t from = 0; from <= text.size();) {
    const std::size_t comma = std::min(text.find(',', from), text.size());
    const auto entry = read(text.substr(from, comma - from));
    if (!entry) return std::nullopt;
    entries.push_back(*entry);
    from = comma + 1;
  }
  return entries;
}

std::vector<NumberRange> read_private_numbers(Settings& settings) {
  const auto text = settings.text("private_numbers");
  if (!text) return {};
  if (const auto ranges = read_ranges(*text)) return *ranges;
  settings.problem("private_numbers",
                   fmt::format("private_numbers must be a string such as \"9001-9099, 9500\", with "
                               "numbers from 1 to {} and the lower end of a range first",
                               highest_radio));
  return {};
}

/// Why the two cannot both hold, if they cannot. They may be one and the same.
std::string clash_between(const Trigger& one, const Trigger& other) {
  const bool peril_and_cancel = (one.request == LMR_EVENT_PTT) != (other.request == LMR_EVENT_PTT);
  if (peril_and_cancel && one.priority == other.priority && one.keyed == other.keyed) {
    return "one kind of key-up cannot mean both imminent peril and a cancel";
  }
  if (one.priority != 0 || other.priority != 0) return "";
  if (one.keyed == other.meant || one.meant == other.keyed) {
    return fmt::format("talkgroup {} cannot both carry calls and stand for a signal",
                       one.keyed == other.meant ? one.keyed : one.meant);
  }
  if (one.keyed == other.keyed && one.meant != other.meant) {
    return fmt::format("talkgroup {} already stands for talkgroup {}", one.keyed, other.meant);
  }
  return "";
}

void add_triggers(Settings& settings, std::string_view key, std::uint32_t request,
                  std::vector<Trigger>& all) {
  const auto text = settings.text(key);
  if (!text) return;
  const auto triggers = read_triggers(*text, request);
  if (!triggers) {
    return settings.problem(
        key, fmt::format("{} must be a string such as \"priority 2\" or \"talkgroup 9101 for 101, "
                         "talkgroup 9102 for 102\", with priorities from 1 to 3 and talkgroups "
                         "from 1 to {}",
                         key, highest_address));
  }
  for (const Trigger& trigger : *triggers) {
    all.push_back(trigger);
    for (const Trigger& other : all) {
      const std::string clash = clash_between(trigger, other);
      if (!clash.empty()) return settings.problem(key, fmt::format("{}: {}", key, clash));
    }
  }
}

/// No message repeats either value: a password is easily put under the wrong one of the two keys.
std::string read_password(Settings& settings, const char* folder) {
  const auto given = settings.text("password");
  const auto path = settings.text("password_file");
  if (given.has_value() == path.has_value()) {
    settings.problem("password", given ? "give password or password_file, not both"
                                       : "password or password_file is missing");
    return "";
  }
  std::string password(given.value_or(""));
  if (path) {
    std::ifstream file(std::filesystem::path(folder) / *path);
    password.resize(longest_password + 1);
    if (file) file.read(password.data(), static_cast<std::streamsize>(password.size()));
    if (!file.is_open() || file.bad()) {
      const std::string cause = std::generic_category().message(errno);
      settings.problem("password_file", "password_file cannot be read: " + cause);
      return "";
    }
    password.resize(std::min<std::size_t>(file.gcount(), password.find_first_of("\r\n")));
  }
  if (password.empty() || password.size() > longest_password) {
    settings.problem(
        path ? "password_file" : "password",
        fmt::format("{} must have from 1 to {} bytes",
                    path ? "the first line of password_file" : "password", longest_password));
  }
  return password;
}

void read_ascii(Settings& settings, std::string_view key, std::size_t most, std::string& into) {
  const auto text = settings.text(key);
  if (!text) return;
  into = *text;
  const auto plain = [](char letter) { return letter >= ' ' && letter <= '~'; };
  if (into.empty() || into.size() > most || !std::all_of(into.begin(), into.end(), plain)) {
    settings.problem(key, fmt::format("{} must be 1 to {} printable ASCII characters", key, most));
  }
}

std::optional<Endpoint> read_server(Settings& settings, std::string_view key) {
  const auto server = settings.endpoint(key);
  if (server && (server->is_wildcard() || server->is_multicast())) {
    settings.problem(key, fmt::format("{} must be the address of one host", key));
  }
  return server;
}

}  // namespace

bool Options::is_ours(std::uint32_t number) const {
  return std::any_of(private_numbers.begin(), private_numbers.end(), [&](const NumberRange& range) {
    return range.first <= number && number <= range.last;
  });
}

std::uint32_t Options::meant_by(std::uint32_t keyed) const {
  for (const Trigger& trigger : triggers) {
    if (trigger.matches(keyed, 0)) return trigger.meant;
  }
  return keyed;
}

bool Options::means_peril(std::uint32_t keyed, unsigned dmr_priority) const {
  return std::any_of(triggers.begin(), triggers.end(), [&](const Trigger& trigger) {
    return trigger.request == LMR_EVENT_PTT && trigger.matches(keyed, dmr_priority);
  });
}

std::vector<std::uint32_t> Options::cancels_for(std::uint32_t keyed, unsigned dmr_priority) const {
  std::vector<std::uint32_t> requests;
  for (const Trigger& trigger : triggers) {
    if (trigger.request == LMR_EVENT_PTT || !trigger.matches(keyed, dmr_priority)) continue;
    if (requests.empty() || requests.back() != trigger.request) requests.push_back(trigger.request);
  }
  return requests;
}

unsigned Options::peril_priority() const {
  for (const Trigger& trigger : triggers) {
    if (trigger.request == LMR_EVENT_PTT && trigger.priority != 0) return trigger.priority;
  }
  return 0;
}

std::optional<std::vector<Trigger>> read_triggers(std::string_view text, std::uint32_t request) {
  return read_list<Trigger>(text,
                            [&](std::string_view entry) { return read_trigger(entry, request); });
}

std::optional<std::vector<NumberRange>> read_ranges(std::string_view text) {
  return read_list<NumberRange>(text, read_range);
}

std::optional<Options> read_options(const lmr_host& host) {
  Settings settings(host);
  const auto number = [&](std::string_view key, std::uint32_t least, std::uint32_t most,
                          std::uint32_t otherwise) {
    return static_cast<std::uint32_t>(settings.number(key, least, most).value_or(otherwise));
  };
  settings.require("master", R"("127.0.0.1:62031")");
  settings.require("repeater_id", "310001");
  settings.require("slot", "2");

  Options options;
  options.master = read_server(settings, "master").value_or(Endpoint{});
  options.password = read_password(settings, host.folder);
  options.repeater_id = number("repeater_id", 1, UINT32_MAX, 0);
  options.slot = number("slot", 1, 2, options.slot);
  options.colour_code = number("colour_code", 0, 15, options.colour_code);
  read_ascii(settings, "callsign", 8, options.callsign);
  read_ascii(settings, "options", 300, options.master_options);
  options.default_radio_id = number("default_radio_id", 1, highest_radio, options.repeater_id);
  if (options.default_radio_id > highest_radio && !settings.text("default_radio_id")) {
    settings.problem("repeater_id",
                     "repeater_id is too large to serve as a radio ID; add, for "
                     "example, default_radio_id = 9000");
  }
  options.vocoder = read_server(settings, "vocoder");
  add_triggers(settings, "imminent_peril", LMR_EVENT_PTT, options.triggers);
  add_triggers(settings, "cancel_alert", LMR_EVENT_CANCEL_ALERT, options.triggers);
  add_triggers(settings, "cancel_emergency", LMR_EVENT_CANCEL_EMERGENCY, options.triggers);
  add_triggers(settings, "cancel_imminent_peril", LMR_EVENT_CANCEL_IMMINENT_PERIL,
               options.triggers);
  options.private_numbers = read_private_numbers(settings);
  if (!settings.sound()) return std::nullopt;
  return options;
}

}  // namespace lmr::dmr
