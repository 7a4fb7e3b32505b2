// The life of a dialog: how it ends, from either side and in every phase.
#include "iwf/signalling/session.hpp"

#include "iwf/signalling/sessions.hpp"

namespace iwf::signalling {
namespace {

/// 64 times T1. After a CANCEL, the final response may never come (RFC 3261 9.1).
constexpr Duration longest_close = 32s;

}  // namespace

Session::Session(Sessions& sessions, Side side, std::unique_ptr<MediaEnd> media)
    : sessions_(sessions),
      side_(std::move(side)),
      media_(std::move(media)),
      sdp_(media_->ports(), sessions.random_() >> 33U),
      timer_(
          sessions.scheduler_, sessions.timers_, [this] { refresh(); },
          [this] { end("the session timer expired"); }),
      limit_(sessions.scheduler_),
      back_off_(sessions.scheduler_),
      correction_limit_(sessions.scheduler_) {}

void Session::release() {
  released_ = true;
  if (phase_ == Phase::ended) return sessions_.retire(*this);
  close();
}

void Session::end(const std::string& why) {
  if (phase_ == Phase::closing || phase_ == Phase::ended) return;
  const auto done = outgoing_ ? std::move(outgoing_->done) : nullptr;
  close();
  call_if_set(done, local_failure(481, why));
  if (!released_) call_if_set(owner_.ended, why);
}

void Session::close() {
  if (phase_ == Phase::closing || phase_ == Phase::ended) return;
  phase_ = Phase::closing;
  media_.reset();
  timer_.stop();
  back_off_.stop();
  correction_limit_.stop();
  limit_.start(longest_close, [this] { finish(); });
  if (outgoing_) outgoing_->done = nullptr;
  if (incoming_ && !incoming_->accepted) {
    incoming_->transaction->reply({.status = was_up_ ? 487 : 480});
    incoming_.reset();
  }

  if (peer_gone_) return finish();
  if (was_up_) {
    // RFC 3261 15: the callee's BYE waits for the ACK.
    if (!incoming_) say_goodbye();
  } else if (we_called_ && outgoing_) {
    outgoing_->transaction->cancel();
  } else {
    finish();
  }
}

void Session::say_goodbye() {
  aside_ = leg_->send({.method = Method::bye}, [this](const Response&) { finish(); });
}

void Session::finish() {
  if (std::exchange(phase_, Phase::ended) == Phase::ended) return;
  limit_.stop();
  outgoing_.reset();
  incoming_.reset();
  aside_.reset();
  if (released_) sessions_.retire(*this);
}

void Session::tell_if_idle() {
  if (idle()) call_if_set(owner_.idle);
  // The owner's request goes first, and refreshes the session as well.
  if (idle() && refresh_due_) refresh();
}

void Session::connect_media() {
  auto terms = up() ? sdp_.take_news() : std::nullopt;
  if (!terms) return;
  terms->user = talker_;
  terms->call_id = call_id();
  media_->connect(*terms);
}

void Session::learn_abilities(const Headers& headers) {
  peer_allows_update_ = headers.allows_update.value_or(peer_allows_update_);
  peer_receives_info_ = peer_receives_info_ || headers.receives_info;
}

}  // namespace iwf::signalling
