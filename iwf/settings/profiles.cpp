#include "iwf/settings/profiles.hpp"

#include <fmt/core.h>

#include "mcptt/text.hpp"

namespace iwf::settings {
namespace {

const std::vector<std::pair<std::string, Right>> right_names{
    {"alert", Right::alert},
    {"cancel_alert", Right::cancel_alert},
    {"emergency", Right::emergency},
    {"cancel_emergency", Right::cancel_emergency},
    {"imminent_peril", Right::imminent_peril},
    {"cancel_imminent_peril", Right::cancel_imminent_peril},
    {"emergency_private", Right::emergency_private},
    {"cancel_emergency_private", Right::cancel_emergency_private}};

Result<std::string> as_text_or_blank(const Value& value) {
  const bool blank = value.kind == Value::Kind::text && value.text.empty();
  return blank ? Result<std::string>(value.text) : as_text(value);
}

/// An emergency must name one person.
bool is_taken(const McpttId& id, const std::string& usual, const Settings& settings,
              const Names& users) {
  const auto number = mcptt::text::number<std::uint32_t>(id.user());
  const auto has_domain = [&](const auto& adapter) { return adapter.domain == id.domain(); };
  const bool another_radio =
      number && id.str() != usual &&
      std::any_of(settings.adapters.begin(), settings.adapters.end(), has_domain);
  return another_radio || id == settings.gateway_id || users.contains(id.str());
}

}  // namespace

Rights every_right() {
  Rights rights;
  for (const auto& name : right_names) rights.insert(name.second);
  return rights;
}

Result<Right> as_right(const Value& value) {
  return one_of(right_names)(value);
}

void read_profile(const Section& section, Profile& profile) {
  section.read_list("allow", profile.allow, as_right);
  section.read("organisation", profile.organisation, as_text_or_blank);
}

void read_targets(const Section& section, Profile& profile, Names& groups) {
  const auto as_group = [&](const Value& value) -> Result<GroupId> {
    auto id = as_uri<GroupId>(value);
    if (!id) return id;
    const auto place = groups.find(id->str());
    return place ? id : place.error();
  };
  for (const auto& [key, right] :
       {std::pair{"alert_groups", Right::alert}, std::pair{"emergency_groups", Right::emergency},
        std::pair{"imminent_peril_groups", Right::imminent_peril}}) {
    if (section.find(key)) section.read_list(key, profile.targets[right], as_group);
  }
}

std::vector<RadioPlace> read_radios(const Outline& outline, Settings& settings, Names& adapters,
                                    const Names& users) {
  std::vector<RadioPlace> places;
  Names numbers("[[radio]]", "number");
  Names ids("[[radio]]", "id");
  for (const auto& section : outline.all("radio")) {
    std::uint32_t number = 0;
    section.require("number", number, [](const Value& value) { return as_number(value, 1); });
    std::optional<AdapterId> adapter;
    const bool placed = section.read("adapter", adapter, reference_to<AdapterId>(adapters));
    const std::string& domain = adapter ? settings.adapter(*adapter).domain : settings.domain;
    const auto usual = fmt::format("sip:{}@{}", number, domain);
    if (number != 0 && placed) numbers.add(section, usual);

    RadioSettings radio;
    section.read("name", radio.name, as_text);
    if (section.read("id", radio.id, as_uri<McpttId>) && !radio.id.empty()) {
      if (number != 0 && is_taken(radio.id, usual, settings, users)) {
        section.complain("id", in_quotes(radio.id.str()) + " is somebody else's ID");
      }
      ids.add(section, radio.id.str());
    }
    if (section.find("allow")) section.read_list("allow", radio.allow.emplace(), as_right);
    section.read("organisation", radio.organisation, as_text_or_blank);
    section.read("dispatcher", radio.dispatcher, as_boolean);
    settings.radios[domain][RadioId{number}] = std::move(radio);
    places.push_back({domain, RadioId{number}, adapter});
  }
  return places;
}

}  // namespace iwf::settings
