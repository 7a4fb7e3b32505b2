#pragma once

#include <variant>
#include <vector>

#include "iwf/base/overview.hpp"
#include "iwf/role/broadcast.hpp"
#include "iwf/signalling/media.hpp"

namespace iwf {

/// What the roles tell the media plane. A key-up is known by its request's serial.
namespace cue {

struct Identity {
  std::uint64_t serial = 0;
  McpttId user;
};

/// Whether the speech of a key-up may go out, and how its talker ranks.
struct Admission {
  std::uint64_t serial = 0;
  bool allowed = false;
  Priority rank = Priority::normal;
};

struct CallPriority {
  Priority priority = Priority::normal;
};

struct CallKind {
  std::optional<Broadcast> broadcast;
};

/// The users whose floor requests have the call's priority.
struct Initiators {
  std::vector<McpttId> users;
};

}  // namespace cue
using Cue =
    std::variant<cue::Identity, cue::Admission, cue::CallPriority, cue::CallKind, cue::Initiators>;

/// What the media plane tells the roles.
namespace sign {

/// A radio talks, and its key-up was missed.
struct KeyUp {
  radio::Request request;
};

/// The call has had no traffic for its time. Repeated for as long as that lasts.
struct Idle {};

/// A floor request went unanswered, so the peer may have lost the call.
struct Unanswered {};

/// Whose speech is flowing; empty when it stops.
struct Talking {
  McpttId user;
};

}  // namespace sign
using Sign = std::variant<sign::KeyUp, sign::Idle, sign::Unanswered, sign::Talking>;

/// Speech and floor control, as the roles see them. Nothing here waits or calls back.
class MediaPlane : public signalling::MediaPorts {
 public:
  virtual void cue(radio::Channel channel, Cue cue) = 0;
  virtual std::vector<Count> counts() const = 0;
  virtual std::vector<Spread> spreads() const { return {}; }
};

}  // namespace iwf
