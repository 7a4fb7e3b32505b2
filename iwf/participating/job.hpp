#pragma once

#include <memory>
#include <vector>

#include "iwf/directory/roster.hpp"
#include "iwf/signalling/session.hpp"

namespace iwf::participating {

using radio::Action;

/// What one radio wants of the controlling function.
struct Wish {
  Radio* radio = nullptr;
  Action action = Action::ptt;
  Priority priority = Priority::normal;
  /// Goes with an emergency or its cancel.
  bool alert = false;
  std::optional<Position> position;
  /// The radio asked for `alert`, and lacks the right.
  bool alert_barred = false;
  /// The key-up asked for a broadcast.
  bool broadcast = false;
  /// An alert that stands is stated again with a new position. No radio has asked for that.
  bool moves = false;

  bool is_call(Priority level) const { return action == Action::ptt && priority == level; }
  bool raises_emergency() const { return is_call(Priority::emergency); }
  bool raises_peril() const { return is_call(Priority::imminent_peril); }
  bool raises_alert() const { return action == Action::alert || (raises_emergency() && alert); }
  bool raises() const { return raises_emergency() || raises_peril() || raises_alert(); }
  bool urgent() const { return raises_emergency() || raises_alert(); }

  bool cancels_emergency() const { return action == Action::cancel_emergency; }
  bool cancels_peril() const { return action == Action::cancel_imminent_peril; }
  bool cancels_alert() const {
    return action == Action::cancel_alert || (cancels_emergency() && alert);
  }
  bool cancels() const { return cancels_emergency() || cancels_peril() || cancels_alert(); }

  /// It is about the group and its call, not about one user's alert alone.
  bool concerns_group() const { return action != Action::alert && action != Action::cancel_alert; }
  bool concerns_alert() const { return raises_alert() || cancels_alert(); }

  bool repeats(const Wish& other) const {
    return radio == other.radio && action == other.action && priority == other.priority &&
           alert == other.alert && (broadcast == other.broadcast || raises());
  }
  bool ends_call_of(const Wish& raise) const {
    return (cancels_emergency() && raise.raises_emergency()) ||
           (cancels_peril() && raise.raises_peril());
  }
  bool ends_alert_of(const Wish& raise) const {
    return cancels_alert() && raise.raises_alert() && radio == raise.radio;
  }
  Wish alert_alone() const { return {radio, Action::alert, Priority::normal, false, position}; }
};

/// A wish on its way. Repeats join it, and each gets its result when it is decided.
struct Job : Wish {
  std::vector<radio::Request> waiters;
  /// Since when it has been free to go, but for other jobs.
  Time due;
  WallTime asked = wall_time();
  /// It has gone out at least once, so its states are pending.
  bool sent = false;
  /// Sent even if the states say that there is no need.
  bool forced = false;
  /// A cancel that found something to cancel when it was asked for.
  bool had_target = false;
  unsigned failures = 0;
  unsigned collisions = 0;

  /// One of these two carries it while it is in flight.
  signalling::Session* session = nullptr;
  std::unique_ptr<signalling::Outgoing> message;
  std::optional<Position> sent_position;
  /// Its last request had an indication. A peril's has none during an emergency.
  bool indicated = false;
  /// Its last request was the first INVITE of a dialog; and had broadcast-ind.
  bool opened_dialog = false;
  bool sent_broadcast = false;

  /// A cancel in flight that a newer call for help has passed. Its answer no longer counts.
  bool overtaken = false;
  /// What passed this cancel. The cancel may still arrive last, so these are then said again.
  std::vector<Wish> to_restate;
  /// The peer has announced this cancel before answering it, and they have been said again.
  bool echoed = false;

  std::vector<Wish> left_to_restate() const { return echoed ? std::vector<Wish>() : to_restate; }

  bool in_flight() const { return session || message; }
  /// Undelivered, and waiting to be tried again.
  bool resting() const { return failures > 0 && !in_flight(); }
};

}  // namespace iwf::participating
