#include "iwf/signalling/sessions.hpp"

namespace iwf::signalling {

Sessions::Sessions(Stack& stack, MediaPorts& ports, Scheduler& scheduler, const Timers& timers,
                   std::uint64_t seed)
    : stack_(stack),
      ports_(ports),
      scheduler_(scheduler),
      timers_(timers),
      random_(seed),
      sweep_(scheduler) {}

Result<Sessions::Handle, Response> Sessions::call(const Route& route, Side side,
                                                  Priority priority) {
  auto media = open({route.peer, side.channel, priority, true, side.contact.focus});
  if (!media) return local_failure(503, media.error().message);
  Handle session = make(std::move(side), std::move(*media));
  session->we_called_ = true;
  session->leg_ = stack_.open_dialog(
      route, [raw = session.get()](auto incoming) { raw->receive(std::move(incoming)); });
  return session;
}

std::optional<Response> Sessions::objection(const Request& invite) const {
  if (const auto error = invite.body.sdp ? OfferAnswer::check(*invite.body.sdp) : std::nullopt) {
    return refusal(488, error->message);
  }
  return SessionTimer::refuse_if_short(invite, timers_);
}

Result<std::unique_ptr<MediaEnd>, Response> Sessions::ports_for(const MediaUse& use) {
  auto media = open(use);
  if (media) return std::move(*media);
  // TS 24.379 10.1.2.4.1.1 step 1.
  Response busy = refusal(500, media.error().message);
  busy.headers.retry_after = 5s;
  return busy;
}

Sessions::Handle Sessions::take(std::unique_ptr<Incoming> invite, PeerId peer, Side side,
                                std::unique_ptr<MediaEnd> media) {
  Handle session = make(std::move(side), std::move(media));
  session->phase_ = Session::Phase::called;
  session->leg_ = invite->open_dialog(
      peer, [raw = session.get()](auto incoming) { raw->receive(std::move(incoming)); });
  session->hold(std::move(invite));
  return session;
}

Result<std::unique_ptr<MediaEnd>> Sessions::open(const MediaUse& use) {
  const std::size_t room = use.priority == Priority::normal ? most_ - most_ / 10 : most_;
  if (all_.size() >= room) return Error{"the gateway has reached most_dialogs"};
  return ports_.open(use);
}

Sessions::Handle Sessions::make(Side side, std::unique_ptr<MediaEnd> media) {
  std::unique_ptr<Session> session(new Session(*this, std::move(side), std::move(media)));
  Session* const raw = session.get();
  all_.emplace(raw, std::move(session));
  return Handle(raw);
}

void Sessions::retire(Session& session) {
  // Destroyed on a later turn, as one of its functions is still running.
  retired_.push_back(&session);
  if (sweep_.running()) return;
  sweep_.start(0s, [this] {
    for (Session* const done : std::exchange(retired_, {})) all_.erase(done);
  });
}

Duration Sessions::random_wait(Duration least, Duration most) {
  return 10ms * std::uniform_int_distribution<std::int64_t>(least / 10ms, most / 10ms)(random_);
}

}  // namespace iwf::signalling
