#pragma once

#include <list>

#include "iwf/sip/draft.hpp"
#include "iwf/sip/shortcut.hpp"

namespace iwf::sip {

class Agent;
class Peer;

/// A request that waits for its answer from a link.
class Passenger {
 public:
  virtual ~Passenger() = default;
  /// Gives up its transaction.
  virtual OwnedOutgoing alight() = 0;
  /// Tries another address, or fails.
  virtual void move_on(const signalling::Response& failure) = 0;
};

/// One numeric address of a peer, and whether it answers.
class Link : Pinned, public std::enable_shared_from_this<Link> {
 public:
  enum class State { unknown, up, down };
  using Seat = std::list<Passenger*>::iterator;

  /// One that is not `listed` is only a dialog's target, and is probed only while a request waits.
  Link(Agent& agent, Peer& peer, Hop hop, bool listed);

  const Hop& hop() const { return hop_; }
  State state() const { return state_; }
  bool down() const { return state_ == State::down; }
  /// Why it is down.
  const std::string& cause() const { return cause_; }
  bool heard_since(Time time) const { return last_heard_ >= time; }

  /// Sends the first copy at once, if it can.
  bool send_ahead(const RequestText& request) const { return shortcut_.send(request.bytes); }
  /// Sofia's transaction, which sends the request unless it has `gone` ahead. Null if that fails.
  OwnedOutgoing book(const RequestText& request, bool gone, nta_response_f* on_response = nullptr,
                     nta_outgoing_magic_t* magic = nullptr);

  Seat board(Passenger& passenger);
  void leave(Seat seat) { passengers_.erase(seat); }

  // None of the rest may be called from inside Sofia, except heard().
  /// Any response came.
  void heard();
  void failed(const std::string& cause);
  /// Stops all that is on its way there, and closes the connection. Its requests move on.
  void cut(int status);
  /// Probes it now, unless a probe is out.
  void check();
  /// Probes it now, and counts it as dead unless it answers soon.
  void doubt();
  /// It is no longer one of the peer's addresses.
  void unlist();

 private:
  static int on_probe_response(nta_outgoing_magic_t* magic, nta_outgoing_t*, const sip_t* sip);
  bool is_stream() const { return hop_.local.transport != Transport::udp; }
  void watch();
  void probe(Duration patience);
  void plan_probe();
  void on_silence();

  Agent& agent_;
  Peer& peer_;
  Hop hop_;
  Shortcut shortcut_;
  bool listed_;
  State state_ = State::unknown;
  std::string cause_;
  Time last_heard_{};
  Time waiting_since_{};
  Time last_probe_;
  Time verdict_due_{};
  std::list<Passenger*> passengers_;
  OwnedOutgoing probe_;
  Timer watch_;
  Timer next_probe_;
  Timer verdict_;
};

}  // namespace iwf::sip
