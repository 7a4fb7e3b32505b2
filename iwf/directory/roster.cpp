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

Radio& Roster::heard(radio::Channel channel, RadioId radio) {
  const auto [entry, fresh] = on(channel).try_emplace(radio);
  Radio& found = entry->second;
  if (!fresh) return found;
  ++size_;

  const auto id = directory_.id_of(channel.adapter, radio);
  // Unidentified radios on different talkgroups are different people.
  const auto person =
      radio == RadioId::unidentified
          ? fmt::format("{}/{}", number(channel.adapter), number(channel.talkgroup))
          : fmt::format("{}@{}", number(radio), settings_.adapter(channel.adapter).domain);
  found = {radio, id.value_or(settings_.gateway_id), !id, &users_[person]};
  found.user->talkgroups.push_back(&found);
  return found;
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
    for (const auto& [id, radio] : talkers) {
      rows.push_back({id, settings_.adapter(channel.adapter).name, channel.talkgroup, radio.id,
                      radio.user->mes == mcptt::Mes::set, radio.mea.name(), radio.megc.name(),
                      radio.migc.name(), directory_.name_of(channel.adapter, id)});
    }
  }
  return rows;
}

}  // namespace iwf
