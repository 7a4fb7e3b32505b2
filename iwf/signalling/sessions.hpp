#pragma once

#include <map>
#include <memory>
#include <random>
#include <vector>

#include "iwf/signalling/session.hpp"

namespace iwf::signalling {

/// Makes sessions, and keeps each one after its owner has let go until its CANCEL or BYE is done.
class Sessions : Pinned {
 public:
  struct HangUp {
    void operator()(Session* session) const { session->release(); }
  };
  /// Letting go of it ends the call. That is safe at any time, even inside one of its handlers.
  using Handle = std::unique_ptr<Session, HangUp>;

  Sessions(Stack& stack, MediaPorts& ports, Scheduler& scheduler, const Timers& timers,
           std::uint64_t seed);

  /// A session for invite() to start. Fails with a local response if there are no ports.
  Result<Handle, Response> call(const Route& route, Side side, Priority priority);
  /// Why a peer's INVITE cannot start a session: 488 or 422.
  std::optional<Response> objection(const Request& invite) const;
  /// The ports for a peer's INVITE, or its refusal.
  Result<std::unique_ptr<MediaEnd>, Response> ports_for(const MediaUse& use);
  /// Takes an INVITE that met no objection, for answer().
  Handle take(std::unique_ptr<Incoming> invite, PeerId peer, Side side,
              std::unique_ptr<MediaEnd> media);
  std::uint64_t random() { return random_(); }

  /// The last tenth of so many sessions is kept for emergencies and peril.
  void limit_to(std::size_t most) { most_ = most; }
  std::size_t size() const { return all_.size(); }

 private:
  friend class Session;

  Result<std::unique_ptr<MediaEnd>> open(const MediaUse& use);
  Handle make(Side side, std::unique_ptr<MediaEnd> media);
  void retire(Session& session);
  Duration random_wait(Duration least, Duration most);

  Stack& stack_;
  MediaPorts& ports_;
  Scheduler& scheduler_;
  const Timers& timers_;
  std::size_t most_ = SIZE_MAX;
  std::mt19937_64 random_;
  std::map<Session*, std::unique_ptr<Session>> all_;
  std::vector<Session*> retired_;
  Timer sweep_;
};

}  // namespace iwf::signalling
