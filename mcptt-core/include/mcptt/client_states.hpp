#pragma once

#include <array>
#include <string_view>

/// The states that an MCPTT client keeps (TS 24.379 annex G), each as a table.
namespace mcptt {

enum class Trigger {
  request_sent,      ///< Our request to raise it went out.
  request_accepted,  ///< The controlling function granted it.
  request_refused,   ///< It refused, or the request was withdrawn.
  cancel_sent,
  cancel_accepted,
  cancel_refused,
  raised_by_peer,  ///< The controlling function says that it is in progress.
  ended_by_peer,   ///< It says that it is over.
  superseded,      ///< An emergency took the place of the imminent peril.
};

template <typename State>
struct Row {
  State from;
  Trigger trigger;
  State to;
};

/// Starts in state 1. A trigger with no row leaves the state as it is.
template <typename Table>
class Machine {
 public:
  using State = typename Table::State;

  State state() const { return state_; }
  bool operator==(State other) const { return state_ == other; }
  std::string_view name() const { return Table::names.at(static_cast<std::size_t>(state_) - 1); }

  void fire(Trigger trigger) {
    for (const auto& row : Table::rows) {
      if (row.from == state_ && row.trigger == trigger) {
        state_ = row.to;
        return;
      }
    }
  }

 private:
  State state_ = static_cast<State>(1);
};

// clang-format off

/// G.1, MES: this user is in an emergency, so that every call it makes is an emergency call.
struct Mes {
  enum State { clear = 1, set };
  static constexpr auto names = std::to_array<std::string_view>({"clear", "set"});
  static constexpr auto rows = std::to_array<Row<State>>({
    {clear, Trigger::request_sent,    set},
    {set,   Trigger::request_refused, clear},
    {set,   Trigger::cancel_accepted, clear},
  });
};

/// G.3, MEG: the group's emergency, as the client knows it.
struct Meg {
  enum State { no_emergency = 1, in_progress, cancel_pending, confirm_pending };
  static constexpr auto names = std::to_array<std::string_view>(
    {"no-emergency", "in-progress", "cancel-pending", "confirm-pending"});
  static constexpr auto rows = std::to_array<Row<State>>({
    {no_emergency,    Trigger::request_sent,     confirm_pending},
    {no_emergency,    Trigger::request_accepted, in_progress},
    {no_emergency,    Trigger::raised_by_peer,   in_progress},
    {confirm_pending, Trigger::request_accepted, in_progress},
    {confirm_pending, Trigger::request_refused,  no_emergency},
    {confirm_pending, Trigger::raised_by_peer,   in_progress},
    {in_progress,     Trigger::cancel_sent,      cancel_pending},
    {in_progress,     Trigger::cancel_accepted,  no_emergency},
    {in_progress,     Trigger::ended_by_peer,    no_emergency},
    {cancel_pending,  Trigger::cancel_accepted,  no_emergency},
    {cancel_pending,  Trigger::cancel_refused,   in_progress},
    {cancel_pending,  Trigger::ended_by_peer,    no_emergency},
  });
};

/// G.4, MEGC: this user's own emergency group call.
struct Megc {
  enum State { capable = 1, requested, granted };
  static constexpr auto names = std::to_array<std::string_view>(
    {"emergency-gc-capable", "emergency-call-requested", "emergency-call-granted"});
  static constexpr auto rows = std::to_array<Row<State>>({
    {capable,   Trigger::request_sent,     requested},
    {capable,   Trigger::request_accepted, granted},
    {requested, Trigger::request_accepted, granted},
    {requested, Trigger::request_refused,  capable},
    {granted,   Trigger::cancel_accepted,  capable},
    {granted,   Trigger::ended_by_peer,    capable},
  });
};

/// G.5, MEA: this user's emergency alert.
struct Mea {
  enum State { no_alert = 1, confirm_pending, initiated, cancel_pending };
  static constexpr auto names = std::to_array<std::string_view>(
    {"no-alert", "emergency-alert-confirm-pending", "emergency-alert-initiated",
     "emergency-alert-cancel-pending"});
  static constexpr auto rows = std::to_array<Row<State>>({
    {no_alert,        Trigger::request_sent,     confirm_pending},
    {no_alert,        Trigger::request_accepted, initiated},
    {no_alert,        Trigger::raised_by_peer,   initiated},
    {confirm_pending, Trigger::request_accepted, initiated},
    {confirm_pending, Trigger::request_refused,  no_alert},
    {initiated,       Trigger::cancel_sent,      cancel_pending},
    {initiated,       Trigger::cancel_accepted,  no_alert},
    {initiated,       Trigger::ended_by_peer,    no_alert},
    {cancel_pending,  Trigger::cancel_accepted,  no_alert},
    {cancel_pending,  Trigger::cancel_refused,   initiated},
    {cancel_pending,  Trigger::ended_by_peer,    no_alert},
  });
};

/// G.7, MIG: the group's imminent peril, as the client knows it.
struct Mig {
  enum State { no_imminent_peril = 1, in_progress, cancel_pending, confirm_pending };
  static constexpr auto names = std::to_array<std::string_view>(
    {"no-imminent-peril", "in-progress", "cancel-pending", "confirm-pending"});
  static constexpr auto rows = std::to_array<Row<State>>({
    {no_imminent_peril, Trigger::request_sent,     confirm_pending},
    {no_imminent_peril, Trigger::request_accepted, in_progress},
    {no_imminent_peril, Trigger::raised_by_peer,   in_progress},
    {confirm_pending,   Trigger::request_accepted, in_progress},
    {confirm_pending,   Trigger::request_refused,  no_imminent_peril},
    {confirm_pending,   Trigger::raised_by_peer,   in_progress},
    {confirm_pending,   Trigger::superseded,       no_imminent_peril},
    {in_progress,       Trigger::cancel_sent,      cancel_pending},
    {in_progress,       Trigger::cancel_accepted,  no_imminent_peril},
    {in_progress,       Trigger::ended_by_peer,    no_imminent_peril},
    {in_progress,       Trigger::superseded,       no_imminent_peril},
    {cancel_pending,    Trigger::cancel_accepted,  no_imminent_peril},
    {cancel_pending,    Trigger::cancel_refused,   in_progress},
    {cancel_pending,    Trigger::ended_by_peer,    no_imminent_peril},
    {cancel_pending,    Trigger::superseded,       no_imminent_peril},
  });
};

/// G.8, MIGC: this user's own imminent peril group call.
struct Migc {
  enum State { capable = 1, requested, granted };
  static constexpr auto names = std::to_array<std::string_view>(
    {"imminent-peril-gc-capable", "imminent-peril-call-requested", "imminent-peril-call-granted"});
  static constexpr auto rows = std::to_array<Row<State>>({
    {capable,   Trigger::request_sent,     requested},
    {capable,   Trigger::request_accepted, granted},
    {requested, Trigger::request_accepted, granted},
    {requested, Trigger::request_refused,  capable},
    {requested, Trigger::superseded,       capable},
    {granted,   Trigger::cancel_sent,      capable},  // 6.2.8.1.11 step 2
    {granted,   Trigger::cancel_accepted,  capable},
    {granted,   Trigger::ended_by_peer,    capable},
    {granted,   Trigger::superseded,       capable},
  });
};

/// G.10 to G.12: MEPP, MEPC and MPEA are the same machines for a private call as these are for a
/// group. Only MEPC names its states otherwise.
using Mepp = Meg;
using Mpea = Mea;
struct Mepc : Megc {
  static constexpr auto names = std::to_array<std::string_view>(
    {"emergency-pc-capable", "emergency-pc-requested", "emergency-pc-granted"});
};

// clang-format on

}  // namespace mcptt
