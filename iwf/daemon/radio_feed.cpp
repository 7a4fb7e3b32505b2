#include "iwf/daemon/radio_feed.hpp"

#include "iwf/status/event_text.hpp"

namespace iwf {
namespace {

constexpr std::size_t most_waiting_events = 8192;
constexpr auto too_many_key_ups = "too many key-ups are waiting";

}  // namespace

RadioFeed::RadioFeed(Loop& loop, radio::Radios& radios, Events& events)
    : loop_(loop),
      radios_(radios),
      events_(events),
      inbox_(loop, [this](const radio::Input& input) { gateway_->on_radio(input); }) {}

void RadioFeed::attach(Gateway& gateway, media::Plane& plane) {
  gateway_ = &gateway;
  plane_ = &plane;
}

void RadioFeed::on_input(radio::Input input) {
  auto* const request = std::get_if<radio::Request>(&input);
  if (request) request->serial = ++key_ups_;
  // The media plane first: it must know a key-up before the role's word on it.
  const bool heard = plane_->on_radio(input);
  if (!request && bridge::media_channel(input)) return;
  if (heard && inbox_.push(input)) return;
  if (heard) plane_->refuse(*request);
  turn_away(*request);
}

void RadioFeed::on_sign(radio::Channel channel, Sign sign) {
  if (const auto* const key_up = std::get_if<sign::KeyUp>(&sign)) {
    if (inbox_.push(key_up->request)) return;
    plane_->refuse(key_up->request);
    return turn_away(key_up->request);
  }
  loop_.post([this, channel, sign = std::move(sign)] { gateway_->on_sign(channel, sign); });
}

void RadioFeed::turn_away(const radio::Request& request) {
  if (!request.unasked) {
    radios_.tell(request.channel, radio::Outcome{request.radio, request.action, request.ticket,
                                                 false, too_many_key_ups});
  }
  if (refusal_posted_.exchange(true)) return;
  loop_.post([this] {
    refusal_posted_ = false;
    gateway_->note_overload(too_many_key_ups);
  });
}

void RadioFeed::on_event(Event event) {
  if (events_waiting_ >= most_waiting_events * (event.severity == Severity::error ? 2 : 1)) {
    ++events_dropped_;
    return;
  }
  ++events_waiting_;
  loop_.post([this, event = std::move(event)] {
    --events_waiting_;
    events_.publish(event);
    if (events_waiting_ != 0 || events_dropped_ == 0) return;
    events_.publish(status::dropped_event(events_dropped_.exchange(0)));
  });
}

}  // namespace iwf
