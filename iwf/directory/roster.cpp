#include "iwf/directory/roster.hpp"

#include <fmt/core.h>

namespace iwf {

void RadioUser::settle() {
  const auto calm = [](const Radio* radio) {
    return radio->waiting == 0 && radio->mea == mcptt::Mea::no_alert &&
           radio->megc == mcptt::Megc::capable;
  };
  if (std::all_of(talkgroups.begin(), talkgroups.end(), calm)) {
    mes.fire(mcptt::Trigger::cancel_accepted);
  }
}

bool Radio::may_ask(radio::Action action, Priority priority) const {
  switch (action) {
    case radio::Action::alert: return true;
    case radio::Action::ptt: return !guest || priority != Priority::normal;
    case radio::Action::cancel_alert: return !guest || mea != mcptt::Mea::no_alert || waiting != 0;
    case radio::Action::cancel_emergency: return !guest || megc != mcptt::Megc::capable;
    case radio::Action::answer:
    case radio::Action::hang_up: return true;
    case radio::Action::cancel_imminent_peril: break;
  }
  return !guest || initiator;
}

/// Unidentified radios on different talkgroups are different people.
std::string Roster::person(radio::Channel channel, RadioId radio) const {
  return radio == RadioId::unidentified
             ? fmt::format("{}/{}/{}", number(channel.adapter), number(channel.talkgroup),
                           number(channel.target))
             : fmt::format("{}@{}", number(radio), settings_.adapter(channel.adapter).domain);
}

const RadioUser* Roster::user_of(AdapterId adapter, RadioId radio) const {
  const auto found = users_.find(person({adapter}, radio));
  return found == users_.end() ? nullptr : &found->second;
}

void Roster::forget(radio::Channel channel) {
  constexpr std::size_t most_users = 200'000;
  const auto gone = channels_.extract(channel);
  if (!gone) return;
  for (const auto& [id, radio] : gone.mapped()) {
    --size_;
    std::erase(radio.user->talkgroups, &radio);
    // With one adapter there is no need to know where it was heard.
    const bool kept =
        settings_.adapters.size() > 1 && radio.user->adapter && users_.size() < most_users;
    if (radio.user->talkgroups.empty() && !kept) users_.erase(person(channel, id));
  }
}

Radio& Roster::heard(radio::Channel channel, RadioId radio) {
  const auto [entry, fresh] = on(channel).try_emplace(radio);
  Radio& found = entry->second;
  if (!fresh) return found;
  ++size_;

  const auto id = directory_.id_of(channel.adapter, radio);
  found = {radio, id.value_or(settings_.gateway_id), !id, &users_[person(channel, radio)]};
  found.user->talkgroups.push_back(&found);
  return found;
}

std::vector<RadioId> Roster::bound_to_their_ids(const Directory& next) const {
  std::vector<RadioId> bound;
  for (const auto& [channel, talkers] : channels_) {
    for (const auto& [id, radio] : talkers) {
      const bool calm = radio.waiting == 0 && radio.mea == mcptt::Mea::no_alert &&
                        radio.megc == mcptt::Megc::capable && radio.migc == mcptt::Migc::capable &&
                        !radio.initiator;
      if (calm && !channel.is_private()) continue;
      if (next.id_of(channel.adapter, id) != directory_.id_of(channel.adapter, id))
        bound.push_back(id);
    }
  }
  return bound;
}

void Roster::follow_directory() {
  for (auto& [channel, talkers] : channels_) {
    for (auto& [number, radio] : talkers) {
      const auto id = directory_.id_of(channel.adapter, number);
      radio.id = id.value_or(settings_.gateway_id);
      radio.guest = !id;
    }
  }
}

const Radio* Roster::find(radio::Channel channel, RadioId radio) const {
  const auto talkers = channels_.find(channel);
  if (talkers == channels_.end()) return nullptr;
  const auto found = talkers->second.find(radio);
  return found == talkers->second.end() ? nullptr : &found->second;
}

std::vector<RadioView> Roster::view() const {
  std::vector<RadioView> rows;
  for (const auto& [channel, talkers] : channels_) {
    if (channel.is_private()) continue;
    for (const auto& [id, radio] : talkers) {
      rows.push_back({id, settings_.adapter(channel.adapter).name, channel.talkgroup, radio.id,
                      radio.user->mes == mcptt::Mes::set, radio.mea.name(), radio.megc.name(),
                      radio.migc.name(), directory_.name_of(channel.adapter, id)});
    }
  }
  return rows;
}

}  // namespace iwf
