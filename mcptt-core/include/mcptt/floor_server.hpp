#pragma once

#include <map>
#include <variant>

#include "mcptt/floor_message.hpp"
#include "mcptt/floor_timers.hpp"

namespace mcptt {

/// The floor control server of one call (TS 24.380 6.3.4 and 6.3.5). Time is an argument, and what
/// it does comes back as values.
class FloorServer {
 public:
  using Party = std::uint64_t;

  static constexpr std::size_t queue_limit = 32;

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
    /// The user may only listen, as in somebody else's broadcast.
    bool barred = false;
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

  /// For the Floor Indicator from now on. When a broadcast becomes an ordinary call, those who
  /// were told not to ask for the floor are told that they may.
  Outputs set_call(Priority priority, bool broadcast = false);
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

 private:
  struct Member {
    Terms terms;
    std::string track;
    /// Speech without permission draws no Floor Revoke before this.
    FloorTime excused_until = FloorTime::min();
  };
  /// A request that waits or was granted. A party has one at most.
  struct Turn {
    Party party = 0;
    Claim claim;
    FloorTime asked;
    std::uint8_t priority = 0;
    /// The User ID field of the request.
    std::string named;
    /// The party repeats its request until answered, so the answer need not be repeated.
    bool retries = false;
    /// The position that it was last told, or zero.
    std::size_t told = 0;
  };
  struct Hold {
    Turn turn;
    FloorTime silent_at;                  ///< T1
    std::optional<FloorTime> limit_at;    ///< T2
    std::optional<FloorTime> grace_ends;  ///< T3
    /// T2 has run out.
    bool overdue = false;
    std::optional<FloorMessage::RevokeCause> revoked;
    /// Of its Floor Taken.
    std::optional<std::uint16_t> sequence;
  };

  // Who gets the floor: floor_arbitration.cpp.
  void request(Turn turn, FloorTime now, Outputs& out);
  void release(Party party, const std::string& named, FloorTime now, Outputs& out);
  /// Draws the consequences of any change to the holder, the queue or the terms.
  void settle(FloorTime now, Outputs& out);
  void grant_next(FloorTime now, Outputs& out);
  void review_queue(Outputs& out);
  void revoke(FloorMessage::RevokeCause cause, FloorTime now, Outputs& out);
  void end_hold(const char* why, FloorTime now, Outputs& out);
  std::optional<FloorMessage::RevokeCause> reason_to_revoke() const;
  bool displaces_holder(const Turn& turn) const;
  bool holds(Party party) const { return hold_ && hold_->turn.party == party; }
  std::vector<Turn>::iterator queued(Party party);

  // What the parties are told: floor_server.cpp.
  void send(Party party, FloorMessage message, Outputs& out) const;
  void send_granted(FloorTime now, Outputs& out) const;
  void send_revoke(Party party, FloorMessage::RevokeCause cause, Outputs& out) const;
  void send_deny(const Turn& turn, FloorMessage::DenyCause cause, Outputs& out) const;
  void send_position(Party party, Outputs& out);
  /// Floor Taken or Floor Idle, to all but the holder.
  void announce(Outputs& out);
  FloorMessage floor_state();
  void repeat(FloorTime now, Outputs& out);
  /// The message that has just gone is to go `times` in all.
  void plan_repeats(unsigned times, FloorTime now);

  FloorTimers timers_;
  std::uint32_t ssrc_;
  Priority priority_ = Priority::normal;
  bool broadcast_ = false;
  std::uint16_t sequence_ = 0;
  std::map<Party, Member> members_;
  std::optional<Hold> hold_;
  std::vector<Turn> queue_;
  /// The parties were last told that somebody has the floor.
  bool announced_taken_ = false;
  /// T7, T8 or T20, of which one runs at a time.
  std::optional<FloorTime> repeat_at_;
  unsigned repeats_left_ = 0;
};

}  // namespace mcptt
