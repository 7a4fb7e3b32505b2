#include "lmr-adapters/analog/receiver.hpp"

#include <utility>

namespace lmr::analog {
namespace {

/// In frames. A click is shorter than the first, and a squelch tail than the second.
constexpr std::size_t least_sound = 2;
constexpr std::size_t least_speech = 10;
/// Sounds further apart than this do not add up to speech.
constexpr Duration longest_pause{1000};
/// Keying by voice: how long after a sound with no over the channel counts as clear.
constexpr Duration gap_between_words{200};
/// Keying by voice: how long a talker may take between the PTT ID and the first word.
constexpr Duration first_word_time{3000};
/// How long after the tail a burst under the gateway's own unit ID is still our own.
constexpr Duration longest_echo{3000};

}  // namespace

void Receiver::put(const Arrival& arrival, Time now) {
  if (arrival.talker != 0) on_name(arrival.talker, now);
  if (!arrival.audio.empty()) {
    const auto length = Duration(std::ssize(arrival.audio) * 1000 / sample_rate);
    stops_ = now + std::max(config_.hang_time, 2 * length);
    rest_.insert(rest_.end(), arrival.audio.begin(), arrival.audio.end());
    const auto whole = std::ssize(rest_) / LMR_FRAME_SAMPLES * LMR_FRAME_SAMPLES;
    const auto frames = frames_of(std::span(rest_).first(whole));
    rest_.erase(rest_.begin(), rest_.begin() + whole);
    for (const Frame& frame : frames) put_frame(frame, arrival.keyed, now);
  }
  if (arrival.end) stop(now);
}

void Receiver::set_transmitting(bool on, Time now) {
  echo_until_ = on ? Time::max() : now + config_.tail + longest_echo;
  if (config_.duplex) return;
  transmitting_ = on;
  deaf_until_ = now + config_.tail;
}

void Receiver::set_heard(std::uint32_t radio, bool heard) {
  if (radio == talker_) denied_ = !heard;
}

Time Receiver::step(Time now) {
  if (now >= stops_) stop(now);
  return std::min(stops_, busy_until_ > now ? busy_until_ : Time::max());
}

bool Receiver::busy(Time now) const {
  if (phase_ == Phase::blocked) return false;
  return phase_ == Phase::identifying || phase_ == Phase::talking || now < busy_until_;
}

void Receiver::put_frame(const Frame& frame, bool carrier, Time now) {
  const bool by_voice = config_.keying == Keying::voice;
  const bool keys_up = !by_voice && phase_ == Phase::idle;
  if (carrier && !deaf(now) && (keys_up || level_of(frame) >= config_.voice_level)) {
    busy_until_ = now + (by_voice ? gap_between_words : longest_pause);
  }
  if (!carrier) busy_until_ = now;
  take(muter_.put({frame, carrier, deaf(now)}), now);
}

void Receiver::stop(Time now) {
  for (const Frame& frame : frames_of(std::exchange(rest_, {}))) put_frame(frame, true, now);
  while (!muter_.empty()) take(muter_.drain(), now);
  end_over();
  held_.clear();
  loud_run_ = 0;
  stops_ = Time::max();
  busy_until_ = now;
}

void Receiver::take(const Muter::Output& output, Time now) {
  if (output.frame) pass(*output.frame);
  if (phase_ == Phase::identifying && now < named_until_) on_name(named_, now);
  for (const auto& finding : output.findings) {
    if (finding.kind == mdc::Finding::Kind::read) on_burst(finding.message, now);
    if (finding.kind == mdc::Finding::Kind::unreadable) {
      host_.warn("an MDC burst was heard, but was too damaged to read");
    }
  }
}

void Receiver::pass(const Heard& heard) {
  const bool loud = !heard.echo && level_of(heard.pcm) >= config_.voice_level;
  loud_run_ = loud ? loud_run_ + 1 : 0;
  quiet_run_ = loud ? 0 : quiet_run_ + 1;
  if (loud_run_ >= least_speech) expecting_speech_ = false;

  if (!has_carrier(heard)) {
    end_over();
    if (config_.keying != Keying::voice || heard.echo) return held_.clear();
    held_.push_back(heard.pcm);
    while (held_.size() > frames_in(config_.look_back) + loud_run_) held_.pop_front();
    return;
  }
  if (phase_ == Phase::blocked) return;
  if (heard.echo) return enter(Phase::doubting);
  if (phase_ == Phase::talking) return speak(heard.pcm);
  if (phase_ == Phase::idle) {
    phase_ = Phase::identifying;
    held_speech_ = loud ? loud_run_ - 1 : 0;
  }
  hold(heard.pcm, loud);
}

bool Receiver::has_carrier(const Heard& heard) const {
  if (config_.keying != Keying::voice) return heard.carrier;
  if (phase_ == Phase::idle) return loud_run_ >= least_sound;
  return quiet_run_ <= frames_in(expecting_speech_ ? first_word_time : config_.hang_time);
}

void Receiver::hold(const Frame& frame, bool loud) {
  held_.push_back(frame);
  if (loud) ++held_speech_;
  if (phase_ == Phase::identifying) {
    ++age_;
    if (age_ + Muter::delay >= frames_in(config_.id_wait) && !muter_.in_burst()) announce();
    return;
  }
  if (held_speech_ >= least_speech) return announce();
  if (quiet_run_ >= frames_in(longest_pause)) held_speech_ = 0;
  while (held_speech_ == 0 && held_.size() > frames_in(config_.look_back)) held_.pop_front();
}

void Receiver::on_burst(const mdc::Message& message, Time now) {
  const bool is_own =
      message.is_emergency() && message.unit == config_.unit_id && now < echo_until_;
  // In other messages the unit is the one addressed, and the burst may be our own.
  const bool from_unit = message.is_emergency() || message.is_status() || message.is_start_id();

  if (message.is_end_id()) {
    if (phase_ == Phase::talking && talker_ != message.unit) {
      host_.info(fmt::format("the over of {} ended with the PTT ID of {}", radio_name(talker_),
                             radio_name(message.unit)));
    } else if (phase_ != Phase::talking && held_speech_ >= least_sound) {
      talker_ = message.unit;
      announce();
    }
    enter(Phase::doubting);
    talker_ = 0;
    expecting_speech_ = false;
    return;
  }
  if (is_own || !from_unit) {
    if (phase_ == Phase::identifying) enter(Phase::doubting);
    if (!is_own) listener_.message(message);
    return;
  }

  // A radio's own burst shows that the repeater's tail is over.
  if (!transmitting_) {
    deaf_until_ = now;
    muter_.trust();
  }
  // Any burst starts the over anew, since its speech may now have another priority.
  const bool keys_up = message.is_start_id() && !transmitting_;
  if (!keys_up || phase_ != Phase::identifying || held_speech_ == 0) enter(Phase::doubting);
  talker_ = message.unit;
  quiet_run_ = 0;
  expecting_speech_ = message.is_start_id();
  if (keys_up) return announce();
  if (!message.is_start_id()) return listener_.message(message);
  host_.warn(radio_name(talker_) + " keyed up while the gateway was transmitting");
}

void Receiver::on_name(std::uint32_t radio, Time now) {
  named_until_ = {};
  if (phase_ == Phase::idle) {
    named_ = radio;
    named_until_ = now + longest_pause;
    return;
  }
  if (radio == talker_) return;
  if (phase_ == Phase::talking) enter(Phase::identifying);
  talker_ = radio;
  if (phase_ == Phase::identifying) announce();
}

void Receiver::announce() {
  const auto held = std::exchange(held_, {});
  enter(Phase::talking);
  denied_ = false;
  listener_.key_up(talker_);
  for (const Frame& frame : held) {
    if (phase_ == Phase::talking) speak(frame);
  }
}

void Receiver::speak(const Frame& frame) {
  host_.send({.kind = LMR_EVENT_VOICE, .radio = talker_, .pcm = frame.data()});
  if (++age_ < frames_in(config_.time_limit)) return;
  host_.warn(fmt::format("{} has been keyed up for {}, and is cut off until it unkeys",
                         radio_name(talker_), spell_duration(config_.time_limit)));
  enter(Phase::blocked);
}

void Receiver::enter(Phase phase) {
  if (std::exchange(phase_, phase) == Phase::talking) {
    host_.send({.kind = LMR_EVENT_RELEASE, .radio = talker_});
  }
  held_.clear();
  held_speech_ = 0;
  age_ = 0;
}

void Receiver::end_over() {
  if (phase_ == Phase::idle) return;
  // One word can be over before the wait for an ID is.
  if (phase_ == Phase::identifying && held_speech_ >= least_sound) announce();
  enter(Phase::idle);
  talker_ = 0;
  expecting_speech_ = false;
}

}  // namespace lmr::analog
