// The requests that a session receives.
#include "iwf/signalling/sessions.hpp"

namespace iwf::signalling {
namespace {

bool has_indication(const Request& request) {
  return request.body.info && request.body.info->has_indication();
}

}  // namespace

void Session::receive(std::unique_ptr<Incoming> incoming) {
  const Request& request = incoming->request();
  if (request.method == Method::bye && phase_ != Phase::ended) {
    incoming->reply({.status = 200});
    if (incoming_ && !incoming_->accepted) incoming_->transaction->reply({.status = 487});
    incoming_.reset();
    if (phase_ == Phase::closing) return finish();
    peer_gone_ = up();
    return end("the peer hung up");
  }
  if (phase_ == Phase::closing || phase_ == Phase::ended || request.method == Method::prack) {
    return incoming->reply({.status = 481});
  }
  if (request.method == Method::info) return receive_info(*incoming);
  if (request.method != Method::invite && request.method != Method::update) {
    return incoming->reply(refusal(403, mcptt::Warning::not_allowed("its being inside a call")));
  }
  if (const auto refused = objection(request)) return incoming->reply(*refused);

  if (request.method == Method::update && !has_indication(request)) {
    // A refresh, or a correction of our Resource-Priority. It needs nobody's decision.
    Response response{.status = 200};
    if (request.body.sdp) response.body.sdp = sdp_.answer(*request.body.sdp);
    complete(request, response);
    connect_media();
    return incoming->reply(response);
  }
  hold(std::move(incoming));
  if (!has_indication(request) && !side_.contact.focus) return answer({.status = 200});
  // A copy, since a refusal lets go of the transaction.
  call_if_set(owner_.asked, Request(request));
}

void Session::receive_info(Incoming& incoming) {
  const Request& request = incoming.request();
  const auto& info = request.body.info;
  // RFC 6086 4.2.2. With no body at all, it only asks whether the dialog is alive.
  if (!info && (request.body.sdp || !request.body.other_types.empty())) {
    return incoming.reply({.status = 469, .headers = {.receives_info = true}});
  }
  incoming.reply({.status = 200});
  if (info) call_if_set(owner_.informed, *info);
}

std::optional<Response> Session::objection(const Request& request) {
  const bool invite = request.method == Method::invite;
  if (invite || request.body.sdp || has_indication(request)) {
    // RFC 3311 5.1: an UPDATE may come while our INVITE is open, once that has had its answer.
    const bool early_update =
        !invite && !has_indication(request) && outgoing_ && outgoing_->early_answer;
    if (outgoing_ && !early_update) return Response{.status = 491};
    if (incoming_ && incoming_->answer_in_ack) return Response{.status = 491};
    if (incoming_ && !incoming_->accepted) {
      // RFC 3261 14.2.
      const auto wait = std::chrono::ceil<Seconds>(sessions_.random_wait(0s, 10s));
      return Response{.status = 500, .headers = {.retry_after = wait}};
    }
  }
  return sessions_.objection(request);
}

void Session::hold(std::unique_ptr<Incoming> incoming) {
  // A new request shows that our last 2xx arrived, whatever became of its ACK.
  incoming_ = std::make_unique<Demand>(Demand{std::move(incoming)});
  incoming_->transaction->follow({
      .acknowledged = [this](const mcptt::Body& body) { on_ack(body); },
      .unacknowledged = [this] { on_abandoned("the peer did not acknowledge our answer"); },
      .cancelled = [this] { on_abandoned("the caller gave up"); },
      .provisional_acknowledged = [this] { on_prack(); },
  });
}

const Request* Session::pending() const {
  const bool open = incoming_ && !incoming_->accepted && !incoming_->held;
  return open ? &incoming_->transaction->request() : nullptr;
}

void Session::ring() {
  if (!pending() || phase_ != Phase::called) return;
  // RFC 3262 3: a caller that requires it gets the response reliably.
  incoming_->transaction->reply(
      {.status = 180,
       .headers = {.contact = side_.contact,
                   .asserted_identity = side_.psi,
                   .required = {.reliable = pending()->headers.required.reliable}}});
}

void Session::answer(Response response, bool in_part) {
  if (!pending()) return;
  correction_limit_.stop();
  incoming_->after_correction = nullptr;
  if (!response.success()) {
    incoming_->transaction->reply(response);
    incoming_.reset();
    if (phase_ == Phase::called) close();
    if (up() && refresh_due_) timer_.refresh_later();
    return;
  }
  learn_abilities(pending()->headers);
  if (in_part && peer_receives_info_ && pending()->method == Method::invite) {
    response.headers.warnings.push_back(mcptt::Warning::of(mcptt::WarningCode::info_pending));
    incoming_->info_after_ack = response.body.info;
  }
  if (incoming_->awaits_prack) {
    incoming_->held = std::move(response);
  } else {
    accept(std::move(response));
  }
}

/// A refresh may repeat the first offer word for word, and that is no new floor request.
mcptt::Sdp Session::answer_to(const Request& request) {
  const mcptt::Info info = request.body.info.value_or(mcptt::Info{});
  const bool begins = !was_up_ || info.emergency == true || info.imminent_peril == true;
  if (begins && side_.contact.focus && info.calling_user) talker_ = *info.calling_user;
  return sdp_.answer(request.body.sdp.value(), begins && side_.contact.focus);
}

void Session::accept(Response response) {
  const Request& request = incoming_->transaction->request();
  const bool invite = request.method == Method::invite;
  if (request.body.sdp && !incoming_->offer_answered) {
    response.body.sdp = answer_to(request);
  } else if (!request.body.sdp && invite) {
    response.body.sdp = sdp_.offer();
    incoming_->answer_in_ack = true;
  }
  phase_ = Phase::up;
  // A floor server waits for the first ACK, or its Floor Granted could overtake the answer.
  if (std::exchange(was_up_, true) || !side_.contact.focus) connect_media();
  complete(request, response);
  incoming_->accepted = true;
  incoming_->transaction->reply(response);
  if (!invite) incoming_.reset();
}

void Session::complete(const Request& request, Response& response) {
  learn_abilities(request.headers);
  response.headers.contact = side_.contact;
  response.headers.asserted_identity = side_.psi;
  response.headers.receives_info = !side_.contact.focus;
  if (!up()) return;
  // TS 24.379 10.1.2.4.1.1 step 15 and 6.2.3.1.1: the participant is the one that refreshes.
  using Refresher = SessionExpires::Refresher;
  timer_.grant(request.headers, side_.contact.focus ? Refresher::uac : Refresher::uas,
               response.headers);
  refresh_due_ = false;
}

void Session::on_ack(const mcptt::Body& body) {
  const auto acknowledged = std::move(incoming_);
  if (phase_ == Phase::closing) return say_goodbye();
  if (acknowledged->answer_in_ack) {
    const auto error = body.sdp ? sdp_.take_answer(*body.sdp) : Error{"the ACK has no usable SDP"};
    if (error && !sdp_.agreed()) return end(error->message);
  }
  connect_media();
  if (acknowledged->info_after_ack) {
    leg_->send({Method::info, {.info_package = true}, {.info = acknowledged->info_after_ack}}, {});
  }
  tell_if_idle();
}

void Session::on_abandoned(const std::string& why) {
  const auto abandoned = std::move(incoming_);
  correction_limit_.stop();
  if (phase_ == Phase::closing) return say_goodbye();
  // RFC 3261 13.3.1.4: with no ACK the session ends. A cancelled re-INVITE leaves it as it was.
  if (abandoned->accepted || phase_ == Phase::called) return end(why);
  tell_if_idle();
}

bool Session::correct_priority(Priority priority, std::function<void()> then) {
  const Request* const request = pending();
  if (!request || request->method != Method::invite || !request->body.sdp) return false;
  if (!request->headers.supported.reliable && !request->headers.required.reliable) return false;
  if (request->headers.allows_update == false || incoming_->offer_answered) return false;

  incoming_->transaction->reply({.status = 183,
                                 .headers = {.contact = side_.contact,
                                             .asserted_identity = side_.psi,
                                             .required = {.reliable = true}},
                                 .body = {.sdp = answer_to(*request)}});
  incoming_->offer_answered = incoming_->awaits_prack = true;
  incoming_->corrected = priority;
  incoming_->after_correction = std::move(then);
  correction_limit_.start(sessions_.timers_.emergency_wait, [this] { end_correction(); });
  return true;
}

void Session::on_prack() {
  if (!std::exchange(incoming_->awaits_prack, false)) return;
  if (incoming_->held) return accept(*std::exchange(incoming_->held, std::nullopt));
  attempt(request_for(Method::update, incoming_->corrected),
          [this](const Response&) { end_correction(); });
}

void Session::end_correction() {
  correction_limit_.stop();
  if (pending()) call_if_set(std::exchange(incoming_->after_correction, nullptr));
}

}  // namespace iwf::signalling
