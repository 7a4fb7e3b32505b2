#pragma once

#include <variant>

#include "mcptt/floor_message.hpp"
#include "mcptt/floor_timers.hpp"

namespace mcptt {

/// The floor participant of one dialog (TS 24.380 6.2.4). Time is an argument, and what it does
/// comes back as values.
class FloorParticipant {
 public:
  enum class State { no_permission, pending_request, queued, has_permission, pending_release };

  /// Who asks. The user goes in the User ID field (TS 29.380 6.2).
  struct Claim {
    std::string user;
    std::uint8_t priority = 0;
    std::uint16_t indicator = 0;
  };

  struct Granted {
    /// The SSRC that the speech must have, if the server chose one.
    std::optional<std::uint32_t> ssrc;
  };
  /// Our request was denied or went unanswered, or our permission was revoked or overridden.
  struct Lost {
    std::string why;
  };
  /// Somebody has the floor. Repeats of one Floor Taken are told once. Empty if it names nobody.
  struct Taken {
    std::string user;
  };
  /// The talker of the last Taken has finished.
  struct Idle {};
  /// A FloorMessage is one to send.
  using Output = std::variant<FloorMessage, Granted, Lost, Taken, Idle>;
  using Outputs = std::vector<Output>;

  explicit FloorParticipant(const FloorTimers& timers) : timers_(timers) {}

  State state() const { return state_; }
  /// When expire() is next due.
  std::optional<FloorTime> deadline() const;

  /// The INVITE asked for the floor, and the answer accepted that or, with `granted`, granted it.
  Outputs start_implicitly(const Claim& claim, bool granted, FloorTime now);
  /// Only in no_permission.
  Outputs request(const Claim& claim, FloorTime now);
  /// Gives up the floor, a place in the queue or a pending request.
  Outputs release(FloorTime now);
  Outputs receive(const FloorMessage& message, FloorTime now);
  Outputs expire(FloorTime now);

 private:
  FloorTimers timers_;
  State state_ = State::no_permission;
};

}  // namespace mcptt
