#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "iwf/base/types.hpp"

/// What the gateway and the radio side say to each other.
namespace iwf::radio {

/// A talkgroup, whose number belongs to its adapter; or the line between one radio and one user.
struct Channel {
  AdapterId adapter{};
  Talkgroup talkgroup{};
  /// A private line has these in place of a talkgroup. `target` is the user's number on the air.
  RadioId radio{};
  RadioId target{};

  static Channel line(AdapterId adapter, RadioId radio, RadioId target) {
    return {adapter, {}, radio, target};
  }
  bool is_private() const { return target != RadioId::unidentified; }
  auto operator<=>(const Channel&) const = default;
};

/// The last two are for private calls.
enum class Action {
  ptt,
  alert,
  cancel_alert,
  cancel_emergency,
  cancel_imminent_peril,
  answer,
  hang_up
};
std::string_view name(Action action);

/// What a radio asks for. Each request gets exactly one Outcome.
struct Request {
  Channel channel;
  RadioId radio{};
  Action action = Action::ptt;
  Priority priority = Priority::normal;
  /// With an emergency key-up, raises an alert too; with an emergency cancel, cancels it too.
  bool alert = false;
  std::optional<Position> position;
  /// Chosen by the adapter, and handed back in the Outcome.
  std::uint64_t ticket = 0;
  /// The gateway's own number for a key-up, by which the media plane knows it.
  std::uint64_t serial = 0;
  /// The gateway made it up, so the radio gets no Outcome.
  bool unasked = false;
  /// A key-up that starts a group call makes it a broadcast.
  bool broadcast = false;
  /// How a private call asks to be answered. With none, the configuration says.
  std::optional<AnswerMode> answer_mode;
};

/// 20 ms of speech at 8 kHz.
using Pcm = std::array<std::int16_t, 160>;

struct Voice {
  Channel channel;
  RadioId radio{};
  Pcm pcm{};
};

struct Release {
  Channel channel;
  RadioId radio{};
};

struct LinkState {
  AdapterId adapter{};
  bool up = false;
  std::string detail;
};

/// The radios can hear the Talker that had this ticket. Only from an adapter that signals it.
struct ChannelOpen {
  Channel channel;
  std::uint64_t ticket = 0;
};

/// A radio says where it is.
struct PositionReport {
  AdapterId adapter{};
  RadioId radio{};
  Position position;
};

using Input = std::variant<Request, Voice, Release, LinkState, ChannelOpen, PositionReport>;

struct Outcome {
  RadioId radio{};
  Action action = Action::ptt;
  std::uint64_t ticket = 0;
  bool accepted = false;
  /// Why not; or, if accepted, which part was not granted.
  std::string reason;
};

/// The group's confirmed priority changed.
struct PriorityChange {
  Priority priority = Priority::normal;
};

struct AlertChange {
  McpttId user;
  bool active = false;
  std::optional<Position> position;
  /// The user's number on the air, if it has one. The host fills it in.
  RadioId radio{};
};

/// The controlling side's separate receipt for an alert or a cancel (TS 24.379 6.3.3.1.20).
struct Confirmation {
  RadioId radio{};
  Action action = Action::alert;
};

/// A call began or ended. `user` began it, and is empty if unknown. On a private line, the end also
/// follows an IncomingCall or a Ringing that never became a call.
struct CallChange {
  bool active = false;
  McpttId user;
  bool broadcast = false;
  /// Why it ended.
  std::string reason;
};

/// A user calls the radio of this private line.
struct IncomingCall {
  McpttId user;
  Priority priority = Priority::normal;
  /// It waits for Action::answer. If not, the gateway has answered for the radio.
  bool manual = false;
};

/// The user whom the radio calls is being rung.
struct Ringing {};

struct FloorChange {
  RadioId radio{};
  bool granted = false;
};

struct Talker {
  McpttId user;
  /// Chosen by the gateway, and handed back in ChannelOpen.
  std::uint64_t ticket = 0;
  Priority priority = Priority::normal;
  /// As in AlertChange.
  RadioId radio{};
};

struct Speech {
  Pcm pcm{};
};

struct Idle {};

using Indication = std::variant<Outcome, PriorityChange, AlertChange, Confirmation, CallChange,
                                FloorChange, Talker, Speech, Idle, IncomingCall, Ringing>;

/// The radio systems, as the gateway speaks to them.
class Radios : Pinned {
 public:
  virtual ~Radios() = default;
  /// Never blocks, and never calls back.
  virtual void tell(Channel channel, Indication indication) = 0;
  /// An adapter that does not is told nothing on a private line.
  virtual bool carries_private_calls(AdapterId /*adapter*/) const { return true; }
};

}  // namespace iwf::radio
