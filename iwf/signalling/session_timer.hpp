#pragma once

#include <functional>

#include "iwf/base/scheduler.hpp"
#include "iwf/base/timers.hpp"
#include "iwf/signalling/message.hpp"

namespace iwf::signalling {

/// The session timer of one dialog (RFC 4028).
class SessionTimer : Pinned {
 public:
  SessionTimer(Scheduler& scheduler, const Timers& timers, std::function<void()> refresh,
               std::function<void()> expire);

  // Our INVITE or UPDATE.
  void ask(Headers& request) const;
  /// Takes the minimum of a 422. False if asking again would change nothing.
  bool lengthen(const Headers& refusal);
  void granted(const Headers& response);
  /// After a refresh that was refused: tries again halfway to the expiry.
  void refresh_later();

  // The peer's INVITE or UPDATE.
  static std::optional<Response> refuse_if_short(const Request& request, const Timers& timers);
  void grant(const Headers& request, SessionExpires::Refresher preferred, Headers& response);

  void stop();

 private:
  void start(Seconds interval, bool we_refresh);

  Scheduler& scheduler_;
  std::function<void()> refresh_;
  std::function<void()> expire_;
  Seconds interval_;
  /// The largest Min-SE that the peer has named.
  std::optional<Seconds> minimum_;
  Time expiry_;
  Timer refresh_timer_;
  Timer expiry_timer_;
};

}  // namespace iwf::signalling
