#include "iwf/settings/private_calls.hpp"

#include <fmt/core.h>

#include <tuple>

#include "mcptt/text.hpp"

namespace iwf::settings {
namespace {

const std::vector<std::pair<std::string, AnswerMode>> mode_names{
    {"automatic", AnswerMode::automatic},
    {"manual", AnswerMode::manual},
    {"forced", AnswerMode::forced}};

std::string usual_id(std::uint32_t radio, const std::string& domain) {
  return fmt::format("sip:{}@{}", radio, domain);
}

auto fields_of(const PrivateProfile& profile) {
  return std::tie(profile.may_call, profile.may_be_called, profile.callees, profile.callers,
                  profile.alert_recipients, profile.emergency_recipients, profile.calls,
                  profile.answers);
}

Result<Range> as_spare_numbers(const Value& value) {
  const auto ranges = as_ranges(value, UINT32_MAX);
  if (!ranges) return ranges.error();
  if (ranges->size() != 1) return Error{R"(give one range, such as "9000-9099")"};
  return ranges->front();
}

/// A number on the air must name one person.
std::optional<std::string> owner_within(Range range, const Settings& settings) {
  for (const auto& user : settings.users) {
    if (!range.contains(number(user.radio_id))) continue;
    return fmt::format("{} is the radio_id of {}", number(user.radio_id), in_quotes(user.id.str()));
  }
  for (const auto& [domain, radios] : settings.radios) {
    const auto found = radios.lower_bound(RadioId{range.first});
    if (found == radios.end() || !range.contains(number(found->first))) continue;
    return fmt::format("{} is the number of a [[radio]]", number(found->first));
  }
  return std::nullopt;
}

}  // namespace

PrivateReader::PrivateReader(const Settings& settings, Names& users)
    : settings_(settings), users_(users), own_ids_{settings.gateway_id.str()} {
  for (const auto& [domain, radios] : settings.radios) {
    for (const auto& [radio, entry] : radios) {
      own_ids_.insert(entry.id.empty() ? usual_id(number(radio), domain) : entry.id.str());
    }
  }
}

void PrivateReader::read(const Section& section, PrivateProfile& profile,
                         const std::vector<PluginSetting>& not_ours) {
  const auto given = [&](std::string_view key) {
    return section.allows(key) && section.find(key) &&
           std::none_of(not_ours.begin(), not_ours.end(),
                        [&](const PluginSetting& setting) { return setting.key == key; });
  };
  if (given("may_be_called")) section.read("may_be_called", profile.may_be_called, as_boolean);
  for (const auto& [key, list] :
       {std::pair{"callees", &profile.callees}, std::pair{"callers", &profile.callers},
        std::pair{"alert_recipients", &profile.alert_recipients},
        std::pair{"emergency_recipients", &profile.emergency_recipients}}) {
    if (!given(key)) continue;
    section.read_list(key, list->emplace(), [this](const Value& value) { return as_party(value); });
  }
  if (given("answer_mode")) {
    section.read("answer_mode", profile.answers,
                 one_of<AnswerMode>({mode_names.at(0), mode_names.at(1)}));
  }

  bool sound = !given("private_calls") ||
               section.read_list("private_calls", profile.may_call, one_of(mode_names));
  if (given("call_mode") && !section.read("call_mode", profile.calls, one_of(mode_names))) {
    sound = false;
  }
  if (!sound || profile.may_call.contains(profile.calls)) return;
  if (given("call_mode")) {
    section.complain("call_mode",
                     fmt::format("{} is not in private_calls, so every call would be refused",
                                 in_quotes(mode_names.at(number(profile.calls)).first)));
  } else if (!profile.may_call.empty()) {
    profile.calls = *profile.may_call.begin();
  }
}

std::shared_ptr<const PrivateProfile> PrivateReader::read_radio(const Section& section,
                                                                const std::string& domain,
                                                                std::optional<AdapterId> adapter) {
  const auto& keys = radios_private_keys();
  const auto first = std::find_if(keys.begin(), keys.end(),
                                  [&](const std::string& key) { return section.find(key); });
  if (first == keys.end()) return nullptr;

  const AdapterSettings* base = adapter ? &settings_.adapter(*adapter) : nullptr;
  for (const auto& other : settings_.adapters) {
    if (section.find("adapter") || other.domain != domain) continue;
    if (!base) base = &other;
    if (fields_of(base->profile.private_calls) == fields_of(other.profile.private_calls)) continue;
    section.complain(*first, fmt::format("adapters {} and {} differ in their keys for private "
                                         "calls; say with \"adapter\" whose this radio starts from",
                                         in_quotes(base->name), in_quotes(other.name)));
    break;
  }
  auto profile = base ? base->profile.private_calls : PrivateProfile{};
  read(section, profile);
  return std::make_shared<const PrivateProfile>(std::move(profile));
}

bool PrivateReader::in_a_range(std::uint32_t radio, const std::string& domain) const {
  // A [[radio]] may have given it another ID.
  const auto entries = settings_.radios.find(domain);
  if (entries != settings_.radios.end() && entries->second.contains(RadioId{radio})) return false;
  const auto has_radio = [&](const Range& range) { return range.contains(radio); };
  return std::any_of(settings_.adapters.begin(), settings_.adapters.end(), [&](const auto& site) {
    return site.domain == domain && std::any_of(site.radios.begin(), site.radios.end(), has_radio);
  });
}

Result<McpttId> PrivateReader::as_party(const Value& value) {
  auto id = as_uri<McpttId>(value);
  if (!id || users_.contains(id->str()) || own_ids_.contains(id->str())) return id;

  std::vector<std::string> alike;
  const auto radio = mcptt::text::number<std::uint32_t>(id->user()).value_or(0);
  for (const auto& site : settings_.adapters) {
    if (in_a_range(radio, site.domain)) alike.push_back(usual_id(radio, site.domain));
  }
  if (std::count(alike.begin(), alike.end(), id->str()) != 0) return id;
  for (const auto& user : settings_.users) {
    if (user.speaks_for.empty()) continue;
    if (user.speaks_for == id->domain()) return id;
    alike.push_back(fmt::format("sip:{}@{}", id->user(), user.speaks_for));
  }
  alike.insert(alike.end(), own_ids_.begin(), own_ids_.end());
  const auto user = users_.find(id->str(), alike);
  if (user) return id;
  return Error{"no radio and " + user.error().message};
}

void read_private_calls(const Section& section, Settings& settings) {
  section.read("home", settings.private_calls_at_peer,
               one_of<bool>({{"local", false}, {"peer", true}}));
  // Files that are older than the default range may have numbers in it.
  if (!section.find("spare_numbers")) return;
  if (!section.read("spare_numbers", settings.spare_numbers, as_spare_numbers)) return;
  if (const auto owner = owner_within(settings.spare_numbers, settings)) {
    section.complain("spare_numbers", *owner);
  }
}

}  // namespace iwf::settings
