#pragma once

#include <algorithm>
#include <functional>
#include <memory>

#include "iwf/base/alarms.hpp"
#include "iwf/signalling/message.hpp"

/// The transaction layer of SIP, as the rest of the gateway sees it. A handler is never called from
/// inside one of these functions, nor after its object is destroyed, and it may destroy that
/// object.
namespace iwf::signalling {

class Incoming;
class Leg;
using RequestHandler = std::function<void(std::unique_ptr<Incoming>)>;
/// Gets one final response. For an INVITE, each provisional one comes before, once.
using ResponseHandler = std::function<void(const Response&)>;

/// A request that we sent. Destroying it early does not call it back: it may still arrive.
class Outgoing : Pinned {
 public:
  virtual ~Outgoing() = default;
  virtual const std::string& call_id() const = 0;

  // The rest is for INVITE. Reliable provisional responses get their PRACK from the stack.
  /// The final response still follows.
  virtual void cancel() = 0;
  /// Acknowledges the 2xx.
  virtual void ack() = 0;
};

/// A request that we received. It gets 500 if it is destroyed with no final response.
class Incoming : Pinned {
 public:
  /// What may follow an INVITE.
  struct Sequel {
    /// The ACK of our 2xx.
    std::function<void(const mcptt::Body&)> acknowledged;
    /// No ACK came for our 2xx, or no PRACK for our reliable response.
    std::function<void()> unacknowledged;
    /// The stack has answered 487.
    std::function<void()> cancelled;
    /// The stack has answered the PRACK.
    std::function<void()> provisional_acknowledged;
  };

  virtual ~Incoming() = default;

  virtual const Request& request() const = 0;
  virtual const std::string& call_id() const = 0;
  /// Empty if the Request-URI is not a SIP URI. Parameters are left out.
  virtual const Uri& target() const = 0;
  /// The peers that the sender may be, best match first. Never empty.
  virtual const std::vector<PeerId>& senders() const = 0;
  bool is_from(PeerId peer) const {
    return std::find(senders().begin(), senders().end(), peer) != senders().end();
  }

  /// A provisional response that requires 100rel is sent reliably.
  virtual void reply(const Response& response) = 0;
  virtual void follow(Sequel sequel) = 0;
  /// Starts the dialog of this request. Call it before the first reply.
  virtual std::unique_ptr<Leg> open_dialog(PeerId peer, RequestHandler handler) = 0;
};

/// One dialog: its tags, sequence numbers, route set and remote target.
class Leg : Pinned {
 public:
  virtual ~Leg() = default;
  virtual const std::string& call_id() const = 0;
  virtual std::unique_ptr<Outgoing> send(const Request& request, ResponseHandler handler) = 0;
};

/// The two ends of a request outside a dialog. `to` is also the Request-URI.
struct Route {
  PeerId peer{};
  Uri from;
  Uri to;
};

class Stack : Pinned {
 public:
  virtual ~Stack() = default;

  /// Takes the requests outside a dialog. The stack itself has answered OPTIONS, strangers, unknown
  /// dialogs, unknown methods and extensions, and bodies that cannot be read.
  virtual void on_request(RequestHandler handler) = 0;
  /// Sends one request outside a dialog.
  virtual std::unique_ptr<Outgoing> send(const Route& route, const Request& request,
                                         ResponseHandler handler) = 0;
  /// A dialog that our first request on it will start.
  virtual std::unique_ptr<Leg> open_dialog(const Route& route, RequestHandler handler) = 0;

  /// For how long it has had messages to read without a break.
  virtual Duration busy_for() const { return {}; }
  /// A stack that watches its links shows them here, and raises an alarm for a peer that has none.
  virtual std::vector<PeerView> peers() const { return {}; }
  virtual void report_to(Alarms* /*alarms*/) {}

  /// Called when the stack has answered a peer's request for an unknown dialog.
  std::function<void(PeerId)> on_unknown_dialog;
};

}  // namespace iwf::signalling
