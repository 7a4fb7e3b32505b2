#include "iwf/private_calls/numbers.hpp"

namespace iwf::private_calls {

Numbers::Numbers(const Settings& settings)
    : settings_(settings), spare_(settings.spare_numbers), next_spare_(spare_.first) {
  follow_settings();
}

void Numbers::follow_settings() {
  users_.clear();
  domains_.clear();
  std::map<RadioId, McpttId> given;
  std::set<McpttId> numbered;
  for (const UserSettings& user : settings_.users) {
    const Party party{user.id, user.peer, std::make_shared<const Profile>(user.profile)};
    users_.emplace(user.id, party);
    if (!user.speaks_for.empty()) domains_.emplace(user.speaks_for, party);
    if (user.radio_id != RadioId::unidentified && given.emplace(user.radio_id, user.id).second)
      numbered.insert(user.id);
  }
  for (auto& [number, entry] : entries_) {
    const auto owner = given.find(number);
    const McpttId id = entry.party.id;
    entry.party = party_of(id).value_or(Party{id, entry.party.peer});
    entry.outdated = owner != given.end()
                         ? owner->second != id
                         : !entry.lent || numbered.contains(id) || is_radios(number);
    if (owner != given.end() && !entry.outdated) entry.lent = false;
    if (entry.outdated && entry.holds == 0) numbers_.erase(id);
  }
  std::erase_if(entries_,
                [](const auto& one) { return one.second.outdated && one.second.holds == 0; });
  for (const auto& [number, id] : given) {
    if (!numbers_.contains(id) && entries_.emplace(number, Entry{users_.at(id)}).second)
      numbers_.emplace(id, number);
  }
}

void Numbers::let_go(RadioId number) {
  Entry& entry = entries_.at(number);
  if (--entry.holds == 0 && entry.outdated) follow_settings();
}

std::optional<Party> Numbers::party_of(const McpttId& id) const {
  if (const auto found = users_.find(id); found != users_.end()) return found->second;
  const auto found = domains_.find(id.domain());
  if (found == domains_.end()) return std::nullopt;
  return Party{id, found->second.peer, found->second.profile};
}

const Party* Numbers::party_at(RadioId number) const {
  const auto found = entries_.find(number);
  return found == entries_.end() ? nullptr : &found->second.party;
}

std::optional<RadioId> Numbers::hold(const Party& party, std::optional<RadioId> wanted) {
  auto known = numbers_.find(party.id);
  if (known == numbers_.end()) {
    const auto free = wanted && !entries_.contains(*wanted) ? wanted : spare();
    if (!free) return std::nullopt;
    entries_.emplace(*free, Entry{party, true});
    known = numbers_.emplace(party.id, *free).first;
  }
  Entry& entry = entries_.at(known->second);
  if (entry.holds++ == 0) entry.party = party;
  return known->second;
}

bool Numbers::is_radios(RadioId number) const {
  const auto has_it = [&](const auto& domain) { return domain.second.contains(number); };
  return std::any_of(settings_.radios.begin(), settings_.radios.end(), has_it) ||
         std::any_of(settings_.radio_names.begin(), settings_.radio_names.end(), has_it);
}

/// In turn, so that a number means the same user for as long as it can.
std::optional<RadioId> Numbers::spare() {
  for (std::uint64_t tried = 0; tried <= spare_.last - spare_.first; ++tried) {
    const RadioId number{next_spare_};
    next_spare_ = next_spare_ == spare_.last ? spare_.first : next_spare_ + 1;
    if (number == RadioId::unidentified || is_radios(number)) continue;
    const auto found = entries_.find(number);
    if (found == entries_.end()) return number;
    if (!found->second.lent || found->second.holds > 0) continue;
    numbers_.erase(found->second.party.id);
    entries_.erase(found);
    return number;
  }
  return std::nullopt;
}

}  // namespace iwf::private_calls
