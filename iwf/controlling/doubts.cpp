#include "iwf/controlling/doubts.hpp"

namespace iwf::controlling {
namespace {

/// Retransmissions last for 64 times T1, and the last may travel for T4 (RFC 3261 17.1).
constexpr Duration longest_life = 32s + 5s;

}  // namespace

void Doubts::may_arrive_late(const News::Parcel& parcel) {
  if (parcel.states_priority || parcel.states_second) raise({}, parcel.change);
  if (parcel.states_alert) raise(parcel.change->alert->owner, parcel.change);
}

void Doubts::may_be_lost(const Change& change) {
  if (change.before != Priority::normal || change.after != Priority::normal) raise({}, nullptr);
  if (change.alert) raise(change.alert->owner, nullptr);
}

void Doubts::raise(const McpttId& subject, const ChangePtr& said) {
  Doubt& doubt = open_.try_emplace(subject, scheduler_, said).first->second;
  if (doubt.said != said) doubt.said.reset();
  doubt.timer.start(longest_life, [this, subject] {
    resolve(subject);
    due_();
  });
}

void Doubts::resolve(const McpttId& subject) {
  const ChangePtr said = open_.at(subject).said;
  open_.erase(subject);
  const State& state = state_();
  if (subject.empty()) {
    if (!state.cause || (said && said->after == state.priority)) return;
    news_.correct_priority(state.cause);
  } else if (const auto alert = state.alerts.find(subject); alert != state.alerts.end()) {
    if (said == alert->second) return;
    news_.add_alert(alert->second, false);
  } else {
    if (said && !said->alert->active) return;
    const Change end{subject, state.priority, state.priority, false, Change::Alert{subject}};
    news_.add_alert(std::make_shared<const Change>(end), false);
  }
}

}  // namespace iwf::controlling
