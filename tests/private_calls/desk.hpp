#pragma once

#include "tests/support/rig.hpp"

namespace iwf::test {

/// The users' numbers on the air.
constexpr unsigned alice = 501;
constexpr unsigned bob = 502;

/// Alice and Bob, and everybody with every right that private calls know.
Settings private_settings();

/// The gateway between radio 1001 and the desks of its MCPTT users.
class Desk : public Rig {
 public:
  explicit Desk(Settings chosen = private_settings(), Store* store = nullptr);

  // The radio.
  void dial(radio::Request request, unsigned target = alice, unsigned from = 1001);
  void dial(Action action, unsigned target = alice) { dial({.action = action}, target); }
  /// The user accepts, and what the radio was told is forgotten.
  DialogPtr connect(Priority priority = normal, bool alert = false);
  /// Of the only result since the last look.
  std::string reason();
  /// What the radio was told of calls since the last look, such as "ringing up ended(no answer)".
  std::string progress();

  // The users.
  /// Alice's INVITE for radio 1001, as a controlling function sends it.
  static Request invitation(Info info = {}, std::optional<AnswerMode> mode = std::nullopt);
  /// The same, as a participating function sends it.
  static Request listed(Info info = {}, std::optional<AnswerMode> mode = std::nullopt);
  /// Goes to the function that it is written for. A 2xx gets its ACK.
  GivenPtr offer(const Request& invite);
  GivenPtr message(Info info, bool to_controlling = false, std::optional<Position> at = {});

  /// The only line that has anything.
  CallView line() const;
};

/// A Desk whose settings are first changed.
template <typename Change>
Settings changed(const Change& change) {
  Settings settings = private_settings();
  change(settings);
  return settings;
}

bool refused_with(const GivenPtr& given, int status, unsigned warning);

}  // namespace iwf::test
