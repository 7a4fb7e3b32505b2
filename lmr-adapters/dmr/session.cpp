#include "lmr-adapters/dmr/session.hpp"

#include <algorithm>

namespace lmr::dmr {
namespace {

constexpr Duration login_patience = 2s;
/// Between the starts of two logins: after a session has ended, and after a refusal.
constexpr Duration login_spacing = 1s;
constexpr Duration refusal_spacing = 5s;
/// HBlink drops a peer after three times this.
constexpr Duration ping_interval = 5s;
constexpr unsigned most_unanswered_pings = 3;

}  // namespace

void Session::receive(const Reply& reply) {
  if (state_ == State::resting) return;
  switch (reply.kind) {
    case Reply::Kind::ack: return acknowledged(reply.value);
    case Reply::Kind::pong: unanswered_pings_ = 0; return;
    case Reply::Kind::closing: return start_over("is closing", login_spacing);
    case Reply::Kind::nak:
      if (up()) return start_over("has ended the session", login_spacing);
      return start_over(fmt::format("refused {}", question()), refusal_spacing);
  }
}

void Session::acknowledged(std::uint32_t value) {
  const Options& options = context_.options;
  const std::uint32_t id = options.repeater_id;
  // A salt and an ID look alike, so a late or repeated answer is known only by its value.
  if (up() || (state_ == State::login) == (value == id)) return;
  if (state_ == State::login) return ask(State::key, write_key(id, value, options.password));
  if (state_ == State::key) {
    return ask(State::description,
               write_description(id, options.callsign, options.colour_code, options.slot));
  }
  if (state_ == State::description && !options.master_options.empty()) {
    return ask(State::options, write_command("RPTO", id, options.master_options));
  }
  state_ = State::up;
  detail_ = fmt::format("logged in to {}, slot {}", options.master.text(), options.slot);
  unanswered_pings_ = 0;
  due_ = context_.now + ping_interval;
}

Time Session::advance() {
  if (context_.now < due_) return due_;
  const std::uint32_t id = context_.options.repeater_id;
  if (up() && unanswered_pings_++ < most_unanswered_pings) {
    context_.to_master(write_command("RPTPING", id));
    return due_ = context_.now + ping_interval;
  }
  if (state_ != State::resting) start_over(fmt::format("did not answer {}", question()), 0s);
  began_ = context_.now;
  ask(State::login, write_command("RPTL", id));
  return due_;
}

void Session::leave() {
  if (up()) context_.to_master(write_command("RPTCL", context_.options.repeater_id));
  state_ = State::resting;
  due_ = Time::max();
}

void Session::ask(State state, const Datagram& question) {
  state_ = state;
  due_ = context_.now + login_patience;
  context_.to_master(question);
}

void Session::start_over(std::string_view what_the_master_did, Duration pause) {
  detail_ = fmt::format("the master at {} {}", context_.options.master.text(), what_the_master_did);
  state_ = State::resting;
  due_ = std::max(context_.now, began_ + pause);
}

std::string_view Session::question() const {
  switch (state_) {
    case State::key: return "the password";
    case State::description: return "the peer's description";
    case State::options: return "the options";
    case State::up: return "three pings";
    default: return "the login";
  }
}

}  // namespace lmr::dmr
