// A group's states, and who is told of each change.
#include "iwf/controlling/group.hpp"

namespace iwf::controlling {

Group::Group(const Services& services, const GroupSettings& settings, Membership& membership,
             const Users& users)
    : services_(services),
      settings_(settings),
      membership_(membership),
      reporter_(services, settings, [this] { return record(); }),
      radio_side_(services.roster.on(settings.channel), reporter_),
      required_wait_(services.scheduler),
      emergency_limit_(services.scheduler),
      call_limit_(services.scheduler) {
  seat(users);
  for (const McpttId& id : settings.affiliated) by_id_.at(id)->affiliated = true;
}

/// `asker` learns of the change from its answer. With `calls`, the request starts or joins a call.
void Group::apply(const Change& what, Member* asker, bool calls, Radio* radio) {
  const auto change = std::make_shared<const Change>(what);
  state_.apply(change);
  note_ends(*change);
  note_unheard(change, radio != nullptr);
  // Whoever joins or seconds learns the priority from the answer.
  if (asker && (calls || change->seconded)) unheard_.erase(McpttId());
  run_emergency_limit(*change);
  if (change->moves_priority() || change->seconded) {
    services_.media.cue(settings_.channel,
                        cue::Initiators{{state_.initiators.begin(), state_.initiators.end()}});
  }

  if (calls && !call_) begin_call(change->by, asker);
  const bool starts = calls && !std::exchange(call_->announced, true);
  if (starts) {
    // Not always the one whose INVITE came first, as that may still be under correction.
    call_->caller = change->by;
    call_->initiator = asker;
  }
  note_broadcast(*change, starts, radio);
  // An answer that waits for a PRACK may never go.
  const bool held = asker && asker->session() && asker->session()->awaits_prack();
  const Member* const knows = held ? nullptr : asker;
  // TS 24.379 10.1.2.4.1.1 steps 11c and 12c: a chat invites only for an emergency or peril.
  const bool raised = change->after > change->before;
  const bool gathers = raised || (starts && (settings_.type == GroupType::prearranged ||
                                             state_.initiators.contains(change->by)));
  const bool restates = gathers && change->after != Priority::normal;

  if (gathers || change->moves_priority() || change->seconded || change->alert) {
    for (Member& member : members_) {
      if (!member.affiliated) continue;
      const bool known = &member == knows;
      if (change->alert) member.news.add_alert(change, known);
      if (change->moves_priority() || restates) {
        member.news.add_priority(change, known);
      } else if (change->seconded && !known) {
        member.news.add_second(change);
      }
      if (change->after < change->before) member.stop_inviting();
      if (known) continue;
      if (gathers) invite_if_room(member);
      member.advance(true);
    }
  }
  tell_radios(*change, radio);
  if (change->moves_priority()) run_call_limit();
}

void Group::tell_radios(const Change& change, Radio* radio) {
  if (change.moves_priority()) {
    if (change.before == Priority::emergency) radio_side_.emergency_ended();
    if (change.before == Priority::imminent_peril) radio_side_.peril_ended();
    if (change.after == Priority::emergency) radio_side_.emergency_began();
    if (change.after == Priority::imminent_peril) radio_side_.peril_began();
  }
  if (const auto& alert = change.alert) {
    const auto position = alert->location ? alert->location->position : std::nullopt;
    if (radio && alert->active) {
      radio_side_.alert_accepted(*radio, position, services_.scheduler.now());
    } else if (radio) {
      radio_side_.alert_cancelled(*radio);
    } else if (alert->active) {
      radio_side_.alert_began(alert->owner, position, services_.scheduler.now());
    } else {
      radio_side_.alert_ended(alert->owner);
    }
  }
  if (change.seconded) {
    reporter_.log(Severity::warning, "priority",
                  std::string(name(change.after)) + " is also raised by " + change.by.str());
  }
  radio_side_.announce(change.by);
}

void Group::note_unheard(const ChangePtr& what, bool by_radio) {
  const Change& change = *what;
  if (change.moves_priority()) {
    unheard_.erase(McpttId());
    unheard_seconds_.clear();
  }
  if (change.alert && !change.alert->active) unheard_.erase(change.alert->owner);
  if (!by_radio) return;
  if (change.seconded) unheard_seconds_.emplace(change.by, Second{what});
  if (change.after > change.before) unheard_.emplace(McpttId(), false);
  if (change.alert && change.alert->active) unheard_.emplace(change.alert->owner, false);
}

void Group::note_delivery(const News::Parcel& parcel, bool accepted) {
  const auto note = [&](const McpttId& subject) {
    const auto found = unheard_.find(subject);
    if (found == unheard_.end()) return;
    found->second = true;
    if (!accepted) return;
    unheard_.erase(found);
    reporter_.keep();
  };
  const Change& change = *parcel.change;
  if (parcel.states_priority && change.after == state_.priority) note(McpttId());
  if (parcel.states_alert && change.alert->active) note(change.alert->owner);
  const auto second = unheard_seconds_.find(change.by);
  if (second == unheard_seconds_.end() || second->second.change != parcel.change) return;
  if (!parcel.states_priority && !parcel.states_second) return;
  second->second.failed = true;
  if (accepted) unheard_seconds_.erase(second);
}

/// TNG2 (TS 24.379 6.3.3.1.16). The alerts stay when it expires.
void Group::run_emergency_limit(const Change& change) {
  if (!change.moves_priority()) return;
  emergency_limit_.stop();
  const Duration limit = services_.settings.timers.emergency_limit;
  if (change.after != Priority::emergency || limit == timer_off) return;
  emergency_limit_.start(limit, [this] {
    reporter_.concerning({});
    reporter_.log(Severity::warning, "priority", "the emergency has reached emergency_limit");
    apply({services_.settings.gateway_id, Priority::emergency, Priority::normal}, nullptr, false);
    review();
  });
}

void Group::shut_down() {
  emergency_limit_.stop();
  for (Member& member : members_) member.forget();
  release("the gateway is stopping");
}

}  // namespace iwf::controlling
