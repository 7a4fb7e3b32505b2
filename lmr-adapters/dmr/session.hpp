#pragma once

#include "lmr-adapters/dmr/context.hpp"
#include "lmr-adapters/dmr/homebrew.hpp"

namespace lmr::dmr {

/// Logs in to the master, and does so again whatever goes wrong.
class Session {
 public:
  explicit Session(Context& context) : context_(context) {}

  void receive(const Reply& reply);
  /// Does what is due, and returns when more will be.
  Time advance();
  void leave();

  bool up() const { return state_ == State::up; }
  /// Why the link is down, or that it is up. Empty until the first login has an outcome.
  const std::string& detail() const { return detail_; }

 private:
  enum class State { resting, login, key, description, options, up };

  void ask(State state, const Datagram& question);
  void acknowledged(std::uint32_t value);
  void start_over(std::string_view what_the_master_did, Duration pause);
  std::string_view question() const;

  Context& context_;
  State state_ = State::resting;
  std::string detail_;
  Time due_{};
  Time began_{};
  unsigned unanswered_pings_ = 0;
};

}  // namespace lmr::dmr
