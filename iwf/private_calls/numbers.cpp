#include "iwf/private_calls/numbers.hpp"

namespace iwf::private_calls {

Numbers::Numbers(const Settings& settings)
    : settings_(settings), spare_(settings.spare_numbers), next_spare_(spare_.first) {
  for (const UserSettings& user : settings.users) {
    users_.emplace(user.id, &user);
    if (!user.speaks_for.empty()) domains_.emplace(user.speaks_for, &user);
    if (user.radio_id == RadioId::unidentified) continue;
    const Entry entry{{user.id, user.peer, &user.profile}};
    if (entries_.emplace(user.radio_id, entry).second) numbers_.emplace(user.id, user.radio_id);
  }
}

const UserSettings* Numbers::entry_for(const McpttId& id) const {
  if (const auto found = users_.find(id); found != users_.end()) return found->second;
  const auto found = domains_.find(id.domain());
  return found == domains_.end() ? nullptr : found->second;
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
  return std::any_of(settings_.radios.begin(), settings_.radios.end(),
                     [&](const auto& domain) { return domain.second.contains(number); });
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
