// The requests that a session sends.
#include "iwf/signalling/sessions.hpp"

namespace iwf::signalling {
namespace {

constexpr unsigned most_lengthenings = 4;

/// RFC 3261 12.2.1.2. A transport error counts as a time-out.
bool ends_dialog(const Response& response) {
  return response.local || response.status == 481 || response.status == 408;
}

}  // namespace

Request Session::request_for(Method method, Priority priority) const {
  Request request{method, phase_ == Phase::calling ? service_headers(side_.psi)
                                                   : Headers{.asserted_identity = side_.psi}};
  request.headers.contact = side_.contact;
  request.headers.supported.reliable = method == Method::invite;
  request.headers.receives_info = !side_.contact.focus;
  if (side_.sends_priority) request.headers.priority = priority;
  return request;
}

void Session::invite(Priority priority, mcptt::Body body, ResponseHandler done, bool asks_floor) {
  const bool first = phase_ == Phase::calling;
  if (first && body.info) {
    talker_ = side_.contact.focus ? McpttId(body.info->request_uri.value_or(Uri()))
                                  : body.info->calling_user.value_or(McpttId());
  }
  Request request = request_for(Method::invite, priority);
  if (first) request.headers.answer_mode = side_.answer_mode;
  request.body = std::move(body);
  attempt(std::move(request), std::move(done), asks_floor && first);
}

void Session::attempt(Request request, ResponseHandler done, bool asks_floor) {
  request.body.sdp = sdp_.offer(asks_floor);
  outgoing_ = std::make_unique<Attempt>(Attempt{std::move(request), std::move(done)});
  // Sofia waits for ever once an INVITE has had a provisional response.
  give_up_after(sessions_.timers_.invite_limit, "no final answer from the peer");
  transmit();
}

void Session::give_up_after(Duration limit, const char* cause) {
  limit_.start(limit, [this, cause] {
    const auto waiting = std::move(outgoing_->done);
    const auto silence = local_failure(408, cause);
    close();
    call_if_set(waiting, silence);
    if (!released_) call_if_set(owner_.ended, silence.describe());
  });
}

void Session::transmit() {
  timer_.ask(outgoing_->request.headers);
  outgoing_->transaction =
      leg_->send(outgoing_->request, [this](const Response& response) { on_response(response); });
}

void Session::on_response(const Response& response) {
  if (response.status < 200) {
    if (response.body.sdp) outgoing_->early_answer = response.body.sdp;
    const bool rings = response.status == 180 && phase_ == Phase::calling && owner_.ringing;
    if (!rings || std::exchange(outgoing_->ringing, true)) return;
    give_up_after(sessions_.timers_.ring_limit, "no answer");
    return owner_.ringing();
  }
  if (response.success() && outgoing_->request.method == Method::invite) {
    outgoing_->transaction->ack();
  }
  if (phase_ == Phase::closing) return on_response_while_closing(response);
  if (response.status == 422 && ++outgoing_->lengthened <= most_lengthenings &&
      timer_.lengthen(response.headers)) {
    return transmit();
  }

  limit_.stop();
  const auto finished = std::move(outgoing_);
  const auto why_ended = take_final(*finished, response);
  if (why_ended) close();
  call_if_set(finished->done, response);
  if (released_) return;
  if (why_ended) return call_if_set(owner_.ended, *why_ended);
  tell_if_idle();
}

std::optional<std::string> Session::take_final(const Attempt& attempt, const Response& response) {
  if (!response.success()) {
    if (phase_ == Phase::calling) return response.describe();
    // The correction of a first INVITE may fail: the call goes on.
    if (phase_ == Phase::called) return std::nullopt;
    peer_gone_ = response.status == 481;
    if (ends_dialog(response)) return response.describe();
    if (response.status == 491) {
      back_off_.start(
          we_called_ ? sessions_.random_wait(2100ms, 4s) : sessions_.random_wait(0s, 2s),
          [this] { tell_if_idle(); });
    }
    return std::nullopt;
  }

  if (phase_ == Phase::calling) {
    phase_ = Phase::up;
    was_up_ = true;
  }
  learn_abilities(response.headers);
  if (up()) timer_.granted(response.headers);
  refresh_due_ = false;
  const auto& answer = response.body.sdp ? response.body.sdp : attempt.early_answer;
  const auto error = answer ? sdp_.take_answer(*answer) : Error{"the answer has no usable SDP"};
  if (!pending()) connect_media();
  // A later answer that is missing or wrong leaves the media as they were agreed.
  return error && !sdp_.agreed() ? std::optional(error->message) : std::nullopt;
}

void Session::on_response_while_closing(const Response& response) {
  outgoing_.reset();
  if (was_up_) return;
  if (!response.success()) return finish();
  // The answer crossed our CANCEL.
  was_up_ = true;
  say_goodbye();
}

void Session::verify() {
  if (idle() && !aside_) refresh();
}

void Session::refresh() {
  const Priority priority = owner_.priority ? owner_.priority() : Priority::normal;
  refresh_due_ = !peer_allows_update_ && !idle();
  if (refresh_due_) return;
  const auto refreshed = [this](const Response& response) { on_refreshed(response); };
  if (!peer_allows_update_) return attempt(request_for(Method::invite, priority), refreshed);

  Request update = request_for(Method::update, priority);
  timer_.ask(update.headers);
  aside_ = leg_->send(update, [this](const Response& response) {
    if (!up()) return;
    aside_.reset();
    if (response.success()) return timer_.granted(response.headers);
    peer_gone_ = response.status == 481;
    if (ends_dialog(response)) return end(response.describe());
    const bool unknown_method = response.status == 405 || response.status == 501;
    if (unknown_method) peer_allows_update_ = false;
    if (unknown_method || (response.status == 422 && timer_.lengthen(response.headers))) {
      return refresh();
    }
    timer_.refresh_later();
  });
}

void Session::on_refreshed(const Response& response) {
  if (!up() || response.success()) return;
  if (response.status == 491) {
    refresh_due_ = true;
  } else {
    timer_.refresh_later();
  }
}

}  // namespace iwf::signalling
