#pragma once

#include <set>

#include "tools/iwf-lab/bench.hpp"

namespace iwf::lab {

struct Mismatch {
  std::string expected;
  std::string saw;
};

struct Failure {
  /// Null if the steps went right and what they left behind is wrong.
  const Step* step = nullptr;
  Mismatch mismatch;
};

/// Plays the steps in order, and stops at the first that goes wrong.
class Player : Pinned {
 public:
  /// `limit` bounds each wait for the gateway.
  Player(Loop& loop, Ladder& ladder, Bench& bench, Duration limit);

  /// Ends the calls that are left, whatever the outcome.
  std::optional<Failure> play(const Scenario& scenario);

 private:
  using Verdict = std::optional<Mismatch>;

  Verdict play(const Step& step);
  Verdict run(const Say& say);
  Verdict run(const Wait& wait);
  Verdict run(const radio::Request& request);
  Verdict run(const radio::Release& release);
  Verdict run(const radio::PositionReport& report);
  Verdict run(const Answer& answer);
  Verdict run(const Confirm& confirm);
  Verdict run(const UserAct& act);
  Verdict run(const RadioSpeech& speech);
  Verdict run(const UserSpeech& speech);
  Verdict run(const FloorDenied& attempt);
  Verdict run(const ExpectSpeech& expectation);
  Verdict run(const ExpectRequest& expectation);
  Verdict run(const ExpectReceipt& expectation);
  Verdict run(const ExpectEnding& expectation);
  Verdict run(const ExpectResponse& expectation);
  Verdict run(const ExpectResult& expectation);
  Verdict run(const ExpectHeard& expectation);
  Verdict run(const ExpectState& expectation);

  Party& party() { return bench_.party(*step_); }
  /// Before a group's first step, so that no step races with the gateway's own join.
  Verdict await_join();
  Verdict await_response(const std::optional<Error>& not_sent, int status);
  /// Hands out a frame every 20 ms. False if `send` or anything else cut it short.
  bool pace(const Sound& sound, const std::function<bool(const radio::Pcm&)>& send);
  bool await(const std::function<bool()>& condition, Duration limit);
  /// Why await() gave up: the time, a lost connection or a signal.
  std::string gave_up(std::string_view seen = "nothing") const;
  /// Lets the ladder catch up with what a step has set off.
  void settle();
  std::string group_band(const Facts& state) const;
  Verdict show_state(bool even_if_unchanged);

  Loop& loop_;
  Ladder& ladder_;
  Bench& bench_;
  Duration limit_;
  const Step* step_ = nullptr;
  const GroupSettings* group_ = nullptr;
  std::set<const GroupSettings*> joined_;
  std::string shown_state_;
  bool interrupted_ = false;
};

}  // namespace iwf::lab
