#include "lmr-adapters/analog/signalling.hpp"

#include <algorithm>

namespace lmr::analog {
namespace {

/// An emergency call's alert, its priority and its result come together, in any order.
constexpr Duration same_emergency{2000};

/// High and low by turns, for 960 ms.
std::vector<Frame> warble() {
  std::vector<Frame> frames;
  for (int note = 0; note < 8; ++note) {
    frames.insert(frames.end(), 6, tone(note % 2 == 0 ? 1400 : 900, 0.35));
  }
  return frames;
}

/// With silence after it, which parts it from a burst that follows.
std::vector<Frame> burst_frames(const mdc::Message& message) {
  auto frames = frames_of(mdc::modulate(message));
  frames.emplace_back();
  return frames;
}

}  // namespace

void Signalling::key_up(std::uint32_t radio) {
  if (radio != 0) host_.info(radio_name(radio) + " keyed up");
  // The gateway itself makes an alerting radio's key-up an emergency.
  const std::uint32_t priority =
      in_peril_.contains(radio) ? LMR_PRIORITY_IMMINENT_PERIL : LMR_PRIORITY_NORMAL;
  ask({.kind = LMR_EVENT_PTT, .radio = radio, .priority = priority}, "call", std::nullopt);
}

void Signalling::message(const mdc::Message& message) {
  if (message.is_status()) return on_status(message);
  if (message.is_emergency()) {
    host_.warn("MDC emergency from " + radio_name(message.unit));
    // The radio would take a waiting acknowledgement for the answer to this burst.
    transmitter_.withdraw(burst_frames(mdc::emergency_ack(message.unit)));
    alerting_.insert(message.unit);
    in_peril_.erase(message.unit);
    return ask({.kind = LMR_EVENT_ALERT, .radio = message.unit}, "emergency", message);
  }
  const auto text = fmt::format("MDC op {:02X} arg {:02X} unit {:04X} has no meaning in MCPTT",
                                message.op, message.arg, message.unit);
  // Our own acknowledgements come back through a repeater.
  if (message == mdc::emergency_ack(message.unit) || message == mdc::status_ack(message.unit)) {
    return host_.debug(text);
  }
  host_.info(text);
}

void Signalling::on_status(const mdc::Message& message) {
  const std::uint32_t radio = message.unit;
  latest_status_[message.unit] = message.arg;
  transmitter_.withdraw(burst_frames(mdc::status_ack(message.unit)));
  const auto meaning = config_.statuses.find(message.arg);
  const bool known = meaning != config_.statuses.end();
  host_.info(fmt::format("MDC status {} from {}{}", message.arg, radio_name(radio),
                         known ? "" : " is mapped to nothing, and is not acknowledged"));
  if (!known) return;
  switch (meaning->second) {
    case StatusMeaning::cancel_alert:
      return ask({.kind = LMR_EVENT_CANCEL_ALERT, .radio = radio}, "alert cancel", message);
    case StatusMeaning::cancel_emergency:
      // An alert that stayed would make the radio's next key-up an emergency again.
      return ask({.kind = LMR_EVENT_CANCEL_EMERGENCY, .radio = radio, .alert = 1},
                 "emergency cancel", message);
    case StatusMeaning::imminent_peril:
      // MCPTT knows peril only as a kind of call, so this is a key-up with no speech.
      in_peril_.insert(radio);
      ask({.kind = LMR_EVENT_PTT, .radio = radio, .priority = LMR_PRIORITY_IMMINENT_PERIL},
          "imminent peril", message);
      return host_.send({.kind = LMR_EVENT_RELEASE, .radio = radio});
    case StatusMeaning::cancel_imminent_peril:
      in_peril_.erase(radio);
      return ask({.kind = LMR_EVENT_CANCEL_IMMINENT_PERIL, .radio = radio}, "imminent peril cancel",
                 message);
  }
}

void Signalling::ask(lmr_event event, const char* what, const std::optional<mdc::Message>& burst) {
  event.ticket = ++tickets_;
  requests_.emplace(event.ticket, Request{event.radio, what, burst});
  host_.send(event);
}

void Signalling::on_result(const lmr_indication& result, Time now) {
  const auto entry = requests_.extract(result.ticket);
  if (!entry) return;
  const Request& request = entry.mapped();
  const bool is_call = result.request == LMR_EVENT_PTT;
  if (result.on == 0) {
    // Else a radio that may not raise peril could make no call at all.
    if (is_call) in_peril_.erase(request.radio);
    if (result.request == LMR_EVENT_ALERT) alerting_.erase(request.radio);
    const auto text = fmt::format("the {} of {} was refused, which the radio cannot show: {}",
                                  request.what, radio_name(request.radio), result.reason);
    return result.request == LMR_EVENT_ALERT ? host_.error(text) : host_.warn(text);
  }
  if (is_call && alerting_.contains(request.radio)) own_emergency_until_ = now + same_emergency;
  if (request.burst) on_burst_result(request, result);
}

void Signalling::on_burst_result(const Request& request, const lmr_indication& result) {
  const mdc::Message& burst = *request.burst;
  const auto subject = fmt::format("the {} of {}", request.what, radio_name(request.radio));
  if (burst.is_status()) {
    if (*result.reason != '\0') {
      if (result.request == LMR_EVENT_PTT) in_peril_.erase(request.radio);
      return host_.warn(fmt::format("{} was granted only in part, and is not acknowledged: {}",
                                    subject, result.reason));
    }
    if (result.request == LMR_EVENT_CANCEL_ALERT || result.request == LMR_EVENT_CANCEL_EMERGENCY) {
      alerting_.erase(request.radio);
    }
    if (latest_status_[burst.unit] != burst.arg) {
      return host_.info(subject + " was accepted, but the radio has sent another status since");
    }
  }
  host_.info(subject + " was accepted; the acknowledgement goes out when the channel is clear");
  const auto ack = burst.is_status() ? mdc::status_ack(burst.unit) : mdc::emergency_ack(burst.unit);
  transmitter_.signal(burst_frames(ack), false);
}

void Signalling::on_priority(std::uint32_t priority, Time now) {
  emergency_to_repeat_ = false;
  if (priority == LMR_PRIORITY_IMMINENT_PERIL) {
    return host_.warn("the group is in imminent peril, which the radios cannot show");
  }
  in_peril_.clear();
  if (priority != LMR_PRIORITY_EMERGENCY) {
    own_emergency_until_ = sounded_until_ = {};
    return host_.info("the group is back to normal, which the radios cannot show");
  }
  if (is_own_emergency(now)) return host_.info("the group is in emergency by a radio's call");
  emergency_to_repeat_ = true;
  host_.warn(fmt::format("the group is in emergency; {}", sound_emergency(now)));
}

void Signalling::on_alert(const lmr_indication& alert, Time now) {
  if (alert.on == 0) {
    // It may be any radio's, cancelled by the operator. A signal too many is the lesser harm.
    alerting_.clear();
    alerts_to_repeat_.erase(alert.user);
    own_emergency_until_ = {};
    return host_.info(
        fmt::format("the alert of {} has ended, which the radios cannot show", alert.user));
  }
  alerts_to_repeat_.insert(alert.user);
  const auto* const position = alert.position;
  const auto place = position == nullptr ? std::string()
                                         : fmt::format(" at {:.5f}, {:.5f}", position->latitude,
                                                       position->longitude);
  host_.warn(fmt::format("{} raised an alert{}; {}", alert.user, place, sound_emergency(now)));
}

void Signalling::on_link_back(Time now) {
  if (!emergency_to_repeat_ && alerts_to_repeat_.empty()) return;
  emergency_to_repeat_ = false;
  alerts_to_repeat_.clear();
  sounded_until_ = {};
  host_.warn(fmt::format("the link is back during an emergency; {}", sound_emergency(now)));
}

/// The radios have heard that one's burst, and a signal would delay the answer to it.
bool Signalling::is_own_emergency(Time now) const {
  const auto is_emergency_call = [this](const auto& entry) {
    return !entry.second.burst && alerting_.contains(entry.second.radio);
  };
  return now < own_emergency_until_ ||
         std::any_of(requests_.begin(), requests_.end(), is_emergency_call);
}

const char* Signalling::sound_emergency(Time now) {
  const EmergencySignal kind = config_.emergency_signal;
  if (kind == EmergencySignal::none) return "the radios are not told: emergency_signal is \"none\"";
  if (now >= sounded_until_) {
    sounded_until_ = now + same_emergency;
    if (kind != EmergencySignal::tone) {
      transmitter_.signal(burst_frames(mdc::emergency(config_.unit_id.value())), true);
    }
    if (kind != EmergencySignal::mdc) transmitter_.signal(warble(), true);
  }
  return "the radios get the emergency signal, which cannot show who or where";
}

}  // namespace lmr::analog
