#include "iwf/directory/directory.hpp"

#include <fmt/core.h>

#include <boost/uuid/name_generator_sha1.hpp>
#include <boost/uuid/uuid_io.hpp>

#include "mcptt/text.hpp"

namespace iwf {

void Directory::follow_settings() {
  given_ids_.clear();
  for (const auto& [domain, radios] : settings_.radios) {
    for (const auto& [number, radio] : radios) {
      if (!radio.id.empty()) given_ids_.emplace(radio.id, number);
    }
  }
}

const RadioSettings* Directory::entry(AdapterId adapter, RadioId radio) const {
  const auto domain = settings_.radios.find(settings_.adapter(adapter).domain);
  if (domain == settings_.radios.end()) return nullptr;
  const auto found = domain->second.find(radio);
  return found == domain->second.end() ? nullptr : &found->second;
}

std::string Directory::name_of(AdapterId adapter, RadioId radio) const {
  const auto* const own = entry(adapter, radio);
  if (own && !own->name.empty()) return own->name;
  const auto listed = settings_.radio_names.find(settings_.adapter(adapter).domain);
  if (listed == settings_.radio_names.end()) return {};
  const auto found = listed->second.find(radio);
  return found == listed->second.end() ? std::string() : found->second;
}

Profile Directory::profile_of(AdapterId adapter, RadioId radio) const {
  const Profile& usual = settings_.adapter(adapter).profile;
  const auto* const own = entry(adapter, radio);
  if (!own) return usual;
  return {own->allow.value_or(usual.allow),
          own->organisation.value_or(usual.organisation),
          own->dispatcher,
          {},
          own->private_calls ? *own->private_calls : usual.private_calls};
}

std::optional<McpttId> Directory::id_of(AdapterId adapter, RadioId radio) const {
  if (radio == RadioId::unidentified) return settings_.gateway_id;
  const auto* const own = entry(adapter, radio);
  if (own && !own->id.empty()) return own->id;
  const auto& site = settings_.adapter(adapter);
  const auto lists = [&](Range range) { return range.contains(number(radio)); };
  if (!own && std::none_of(site.radios.begin(), site.radios.end(), lists)) return std::nullopt;
  const auto id = McpttId::parse(fmt::format("sip:{}@{}", number(radio), site.domain));
  return id ? std::optional(*id) : std::nullopt;
}

std::optional<RadioId> Directory::radio_of(AdapterId adapter, const McpttId& id) const {
  const auto given = given_ids_.find(id);
  const RadioId radio = given != given_ids_.end()
                            ? given->second
                            : RadioId{mcptt::text::number<std::uint32_t>(id.user()).value_or(0)};
  const bool found = radio != RadioId::unidentified && id_of(adapter, radio) == id;
  return found ? std::optional(radio) : std::nullopt;
}

bool Directory::serves(const McpttId& id) const {
  if (id == settings_.gateway_id || given_ids_.contains(id)) return true;
  for (std::size_t at = 0; at < settings_.adapters.size(); ++at) {
    if (radio_of(AdapterId{at}, id)) return true;
  }
  return false;
}

std::string uuid_of(const std::string& name) {
  const boost::uuids::name_generator_sha1 generate(boost::uuids::ns::url());
  return to_string(generate(name));
}

std::string client_id_of(const McpttId& id) {
  return "urn:uuid:" + uuid_of(id.str());
}

}  // namespace iwf
