#include "lmr-adapters/analog/channel.hpp"

#include <algorithm>

#include "lmr-adapters/analog/rtp.hpp"
#include "lmr-adapters/analog/usrp.hpp"

namespace lmr::analog {
namespace {

constexpr Duration complaint_interval{10'000};

std::unique_ptr<Wire> make_wire(const Config& config, std::uint32_t seed) {
  if (config.protocol == Protocol::rtp) return std::make_unique<Rtp>(config.codec, seed);
  return std::make_unique<Usrp>(config.keying != Keying::flag);
}

}  // namespace

Channel::Channel(Config config, const lmr_host& host, Sender sender, std::uint32_t seed)
    : config_(std::move(config)),
      host_(host, config_.talkgroup),
      sender_(std::move(sender)),
      wire_(make_wire(config_, seed)),
      link_(config_, host_),
      transmitter_(config_, host_, *wire_,
                   [this](Bytes datagram, Time now) { send(datagram, now); }),
      signalling_(config_, host_, transmitter_),
      receiver_(config_, host_, signalling_) {}

void Channel::receive(Bytes datagram, const Endpoint& from, Time now) {
  if (!from.same_address(config_.remote)) {
    return complain(strangers_, from, "that is not remote", now);
  }
  if (from != config_.remote && !config_.any_source_port) {
    return complain(strangers_, from,
                    "that is not the port of remote; if it should be heard, set any_source_port",
                    now);
  }
  const Arrival arrival = wire_->read(datagram, now);
  if (!arrival.fault.empty()) return complain(faults_, from, arrival.fault, now);
  link_.heard(now);
  receiver_.put(arrival, now);
}

void Channel::indicate(const lmr_indication& indication, Time now) {
  if (indication.talkgroup != config_.talkgroup) {
    if (indication.kind == LMR_INDICATION_VOICE) return;
    return host_.error(
        fmt::format("the radios hear nothing of talkgroup {}: this adapter's talkgroup is {}",
                    indication.talkgroup, config_.talkgroup));
  }
  switch (indication.kind) {
    case LMR_INDICATION_RESULT:
      if (indication.request == LMR_EVENT_PTT && indication.on == 0) {
        receiver_.set_heard(indication.radio, false);
      }
      return signalling_.on_result(indication, now);
    case LMR_INDICATION_PRIORITY: return signalling_.on_priority(indication.priority, now);
    case LMR_INDICATION_ALERT: return signalling_.on_alert(indication, now);
    case LMR_INDICATION_FLOOR:
      receiver_.set_heard(indication.radio, indication.on != 0);
      if (indication.on != 0) return;
      return host_.warn(radio_name(indication.radio) +
                        " does not have the floor, which the radio cannot show");
    case LMR_INDICATION_TALKER:
      host_.debug(fmt::format("the radios cannot show that the talker is {}", indication.user));
      return transmitter_.begin_talker(indication.ticket,
                                       indication.priority != LMR_PRIORITY_NORMAL);
    case LMR_INDICATION_VOICE:
      return transmitter_.speak(frames_of({indication.pcm, LMR_FRAME_SAMPLES}).front());
    case LMR_INDICATION_IDLE: return transmitter_.end_talker();
    default: return;
  }
}

Time Channel::step(Time now) {
  link_.step(now);
  if (link_.up() && !link_was_up_) signalling_.on_link_back(now);
  link_was_up_ = link_.up();
  const Time receiver_due = receiver_.step(now);
  const bool clear =
      config_.duplex || !receiver_.busy(now) || (receiver_.denied() && transmitter_.urgent());
  const bool was_keyed = transmitter_.keyed();
  const Time transmitter_due = transmitter_.step(now, clear);
  if (transmitter_.keyed() != was_keyed) receiver_.set_transmitting(!was_keyed, now);
  return std::min({receiver_due, transmitter_due, link_.step(now)});
}

void Channel::send(Bytes datagram, Time now) {
  if (const auto error = sender_(datagram)) return bounced(error);
  link_.sent(now);
}

void Channel::complain(Complaints& complaints, const Endpoint& from, std::string_view why,
                       Time now) {
  ++complaints.count;
  if (now < complaints.quiet_until) return;
  complaints.quiet_until = now + complaint_interval;
  host_.warn(fmt::format("a packet from {} is dropped: {} ({} so far)", from.text(), why,
                         complaints.count));
}

}  // namespace lmr::analog
