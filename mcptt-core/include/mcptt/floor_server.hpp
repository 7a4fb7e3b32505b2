#pragma once

#include <variant>

#include "mcptt/floor_message.hpp"
#include "mcptt/floor_timers.hpp"

namespace mcptt {

/// The floor control server of one call (TS 24.380 6.3.4 and 6.3.5). Time is an argument, and what
/// it does comes back as values.
class FloorServer {
 public:
  using Party = std::uint64_t;

  struct Terms {
    bool queueing = false;
    /// The highest Floor Priority that it may use.
    std::uint8_t top_priority = 0;
    bool listens_only = false;
    /// It is in this process and loses nothing, so it gets no repeats and needs no grace.
    bool local = false;
  };

  /// Who is behind a Floor Request.
  struct Claim {
    std::string user;
    /// The user's own state. A higher one pre-empts a lower, is queued even without `queueing`
    /// while it does so, and goes ahead of every Floor Priority in the queue.
    Priority rank = Priority::normal;
    /// Queued, not denied, whatever the party's terms.
    bool waits = false;
  };

  struct Send {
    Party to = 0;
    FloorMessage message;
  };
  /// Began and Ended alternate.
  struct Began {
    Party party = 0;
    Claim claim;
    /// When it first asked.
    FloorTime asked;
  };
  struct Ended {
    Party party = 0;
    /// "released", "silent", "talked too long", "pre-empted" or "left".
    std::string why;
  };
  using Output = std::variant<Send, Began, Ended>;
  using Outputs = std::vector<Output>;

  /// `ssrc` is that of the speech which listeners get.
  FloorServer(const FloorTimers& timers, std::uint32_t ssrc);

  std::optional<FloorTime> deadline() const;
  /// Whose speech is to be forwarded. It stays the holder during the grace after a revoke.
  std::optional<Party> holder() const;
  /// A Floor Taken with the next sequence number, for speech that is played to a latecomer.
  FloorMessage taken_by(const std::string& user);

  /// For the Floor Indicator from now on.
  void set_call(Priority priority, bool broadcast = false);
  /// A user's state has changed while it holds the floor or waits for it. It may now pre-empt.
  Outputs set_rank(const std::string& user, Priority rank, FloorTime now);

  /// It is sent Floor Idle or Floor Taken; or with `implicit`, the answer to that request. For a
  /// party that has joined already, this changes the terms and makes any implicit request.
  Outputs join(Party party, const Terms& terms, const std::optional<Claim>& implicit,
               FloorTime now);
  Outputs leave(Party party, FloorTime now);
  /// `claim` counts only for a Floor Request.
  Outputs receive(Party party, const FloorMessage& message, const Claim& claim, FloorTime now);
  /// A speech packet came. For the holder this allocates nothing.
  Outputs heard(Party party, FloorTime now);
  Outputs expire(FloorTime now);
};

}  // namespace mcptt
