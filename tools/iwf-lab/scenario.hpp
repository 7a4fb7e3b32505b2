#pragma once

#include <variant>

#include "iwf/settings/load.hpp"
#include "tools/iwf-lab/facts.hpp"
#include "tools/iwf-lab/seat.hpp"
#include "tools/iwf-lab/sound.hpp"

namespace iwf::lab {

/// A heading in the ladder.
struct Say {
  std::string text;
};

struct Wait {
  Duration span{};
};

/// The MCPTT system's or a member's response to the gateway's oldest unanswered request. After
/// 180 the request is still unanswered.
struct Answer {
  int status = 200;
  std::optional<mcptt::Info> info;
  mcptt::WarningCode warning = mcptt::WarningCode::none;
};

/// The receipt for the MESSAGE that was accepted last (TS 24.379 6.3.3.1.20).
struct Confirm {};

/// What an MCPTT user does, as its server passes it on.
struct UserAct {
  enum class Kind {
    call,
    upgrade,
    cancel,  ///< A re-INVITE while there is a call, else a MESSAGE.
    notice,  ///< Always a MESSAGE.
    hang_up,
    give_up,  ///< CANCEL of a call that rings.
    locate,
  };

  Kind kind = Kind::call;
  /// The calling user and the indications.
  mcptt::Info info;
  std::optional<Position> position;
  /// What the gateway must answer. With 180, the step ends while the call rings.
  int status = 200;
  AnswerMode answer_mode = AnswerMode::automatic;
};

/// Voice frames only: the key-up and the release are steps of their own.
struct RadioSpeech {
  RadioId radio{};
  Sound sound;
};

/// An MCPTT user asks for the floor, speaks and releases it.
struct UserSpeech {
  McpttId user;
  Sound sound;
};

/// An MCPTT user asks for the floor, and must not get it.
struct FloorDenied {
  McpttId user;
};

/// A whole transmission that was not silent.
struct ExpectSpeech {
  /// Else by the step's party.
  bool by_radios = false;
  /// Empty for anybody.
  McpttId user;
  Duration least{};
};

struct ExpectRequest {
  /// "INVITE", "re-INVITE" or "MESSAGE".
  std::string label;
  Facts facts;
};

/// A member has had the gateway's receipt (TS 24.379 6.3.3.1.20).
struct ExpectReceipt {};

/// The gateway has sent a request that the lab answers by itself: "CANCEL" or "BYE".
struct ExpectEnding {
  std::string label;
};

/// The final response to a user's call that rang.
struct ExpectResponse {
  int status = 200;
  std::optional<mcptt::WarningCode> warning;
};

/// What became of a radio's latest request.
struct ExpectResult {
  RadioId radio{};
  /// "accepted", "refused" or "waiting".
  std::string verdict;
};

struct ExpectHeard {
  Facts event;
};

/// A row of the status socket.
struct ExpectState {
  /// "groups", "radios", "calls" or "locations".
  std::string command;
  std::optional<RadioId> radio;
  Facts facts;
};

using Deed =
    std::variant<Say, Wait, radio::Request, radio::Release, Answer, Confirm, UserAct, RadioSpeech,
                 UserSpeech, ExpectSpeech, ExpectRequest, ExpectReceipt, ExpectResult, ExpectHeard,
                 ExpectState, radio::PositionReport, FloorDenied, ExpectEnding, ExpectResponse>;

template <typename... Kinds>
bool is_one_of(const Deed& deed) {
  return (std::holds_alternative<Kinds>(deed) || ...);
}

struct Step {
  unsigned line = 0;
  std::string text;
  /// Points into the settings, or at `private_line`.
  const GroupSettings* group = nullptr;
  Deed deed;
  /// Whose step it is, in a group homed in the gateway.
  std::optional<Seat> member;
  std::shared_ptr<const GroupSettings> private_line;
};

using Scenario = std::vector<Step>;

/// Headings do not count.
std::size_t step_count(const Scenario& scenario);

/// The error is every mistake in the file, in order of line.
Result<Scenario, std::vector<settings::Problem>> load_scenario(const std::string& path,
                                                               const Settings& settings);

}  // namespace iwf::lab
