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
  /// It does not end a request of ours: only Lost does.
  struct Taken {
    std::string user;
    /// Permission to Request the Floor (8.2.3.7).
    bool may_request = true;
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
  /// Meant for no_permission. In another state it replaces the earlier claim.
  Outputs request(const Claim& claim, FloorTime now);
  /// Gives up the floor, a place in the queue or a pending request.
  Outputs release(FloorTime now);
  Outputs receive(const FloorMessage& message, FloorTime now);
  Outputs expire(FloorTime now);

 private:
  /// The last Floor Taken or Floor Idle.
  struct News {
    FloorMessage::Kind kind = FloorMessage::Kind::idle;
    std::string user;
    std::optional<std::uint16_t> sequence;
    FloorTime at;
  };

  void on_granted(const FloorMessage& message, Outputs& out);
  void on_taken(const FloorMessage& message, FloorTime now, Outputs& out);
  void on_idle(const FloorMessage& message, FloorTime now, Outputs& out);
  void on_deny(const FloorMessage& message, Outputs& out);
  void on_revoke(const FloorMessage& message, FloorTime now, Outputs& out);
  void on_queue_position(const FloorMessage& message, FloorTime now, Outputs& out);

  void adopt(const Claim& claim);
  /// Enters a state with no timer running.
  void enter(State state);
  /// Enters a state and sends the message that it repeats.
  void start(State state, FloorTime now, Outputs& out);
  void transmit(FloorTime now, Outputs& out);
  void end_talker(Outputs& out);
  /// False for a repeat, and for a message that a later one has overtaken.
  bool note(const FloorMessage& message, FloorTime now);
  bool answers_earlier_claim(const FloorMessage& message) const;
  bool urgent() const;
  unsigned allowed_tries() const;
  FloorMessage compose(FloorMessage::Kind kind) const;

  FloorTimers timers_;
  State state_ = State::no_permission;
  Claim claim_;
  std::string earlier_user_;
  std::optional<FloorTime> due_;
  unsigned sent_ = 0;
  /// How many requests had gone when somebody else took the floor.
  std::optional<unsigned> overtaken_at_;
  /// We have permission, but a Floor Idle made us ask again.
  bool in_doubt_ = false;
  bool other_talks_ = false;
  std::optional<News> news_;
};

}  // namespace mcptt
