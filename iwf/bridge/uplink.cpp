// How the radios' events become transmissions.
#include "iwf/bridge/uplink.hpp"

namespace iwf::bridge {
namespace {

constexpr std::size_t most_bursts = 32;
/// A frame that trails its release by less than this starts no new transmission.
constexpr Duration tail = 200ms;
/// Marks the serials that the uplink makes up, apart from those of real key-ups.
constexpr std::uint64_t made_up = std::uint64_t{1} << 63U;

}  // namespace

Uplink::Uplink(Context& context, const GroupSettings& group, Floor& floor)
    : context_(context), group_(group), floor_(floor), timer_(context.scheduler) {}

Uplink::Burst* Uplink::find(std::uint64_t serial) {
  const auto found = std::find_if(bursts_.begin(), bursts_.end(),
                                  [&](const Burst& burst) { return burst.serial == serial; });
  return found == bursts_.end() ? nullptr : &*found;
}

Uplink::Burst* Uplink::open_burst(RadioId radio) {
  const auto found = std::find_if(bursts_.begin(), bursts_.end(), [&](const Burst& burst) {
    return !burst.closed && burst.record.radio == radio;
  });
  return found == bursts_.end() ? nullptr : &*found;
}

void Uplink::key_up(const radio::Request& request) {
  const Time now = context_.now();
  bool outranked = false;
  for (Burst& other : bursts_) {
    if (other.closed) continue;
    const bool same = other.record.radio == request.radio;
    // The role will refuse this key-up, or make it a call for help, which then pre-empts.
    const bool broadcasts = other.record.radio == favoured_ || (other.broadcast && !other.admitted);
    if (broadcasts && !same && request.priority == Priority::normal) continue;
    const bool higher = !same && other.record.priority > request.priority;
    // A radio that has said nothing yet may be waiting for its go-ahead.
    const Duration lull = other.record.frames > 0 ? tail : context_.settings.timers.talker_silence;
    if (higher && now - other.active < lull) {
      outranked = true;
      continue;
    }
    close(other, same ? "keyed up again" : "another radio keyed up", !same);
    // If a call for help had only faded, it is heard when it comes back.
    if (higher) mutes_.erase(other.record.radio.value_or(RadioId{}));
  }
  std::erase_if(mutes_, [&](const auto& entry) {
    return entry.first == request.radio || entry.second.until <= now;
  });

  Burst& burst = bursts_.emplace_back(
      Burst{request.serial, {.radio = request.radio, .priority = request.priority}, now, now});
  burst.broadcast = request.broadcast || group_.broadcast;
  if (outranked) {
    drop(burst, "a radio of higher priority is talking");
  } else if (bursts_.size() > most_bursts) {
    const auto lesser = [this](const Burst& one, const Burst& other) {
      return std::pair(&one == current_, one.record.priority) <
             std::pair(&other == current_, other.record.priority);
    };
    drop(*std::min_element(bursts_.begin(), bursts_.end(), lesser), "too many were waiting");
  }
  step();
}

void Uplink::voice(const radio::Voice& voice) {
  const Time now = context_.now();
  if (!open_burst(voice.radio)) {
    const auto mute = mutes_.find(voice.radio);
    if (mute == mutes_.end() || mute->second.until <= now) {
      const radio::Request missed{.channel = voice.channel,
                                  .radio = voice.radio,
                                  .serial = made_up | ++context_.tickets,
                                  .unasked = true};
      key_up(missed);
      context_.signal(voice.channel, sign::KeyUp{missed});
    } else if (mute->second.talking) {
      mute->second.until = now + context_.settings.timers.talker_silence;
    }
  }
  Burst* const burst = open_burst(voice.radio);
  if (!burst) return context_.counters.add(Counter::frames_dropped);

  burst->active = now;
  ++burst->record.frames;
  if (make_room(*burst)) {
    // The wait of a frame that comes ahead of the floor is access time.
    burst->held.push(voice.pcm, burst->speaking ? std::optional(now) : std::nullopt);
  } else {
    ++burst->record.dropped;
  }
  step();
}

/// The first words matter most, so what is dropped is the newest speech of the lowest priority.
bool Uplink::make_room(const Burst& burst) {
  std::size_t held = 0;
  Burst* victim = nullptr;
  for (Burst& other : bursts_) {
    held += other.held.size();
    if (other.held.size() > 0 && other.record.priority < burst.record.priority) victim = &other;
  }
  if (held < context_.hold_frames()) return true;
  if (!victim) return false;
  victim->held.drop_newest();
  ++victim->record.dropped;
  return true;
}

void Uplink::release(RadioId radio) {
  if (Burst* const burst = open_burst(radio)) close(*burst, "released", false);
  if (mutes_.contains(radio)) mutes_[radio] = {context_.now() + tail, false};
  step();
}

void Uplink::close(Burst& burst, std::string why, bool still_talking) {
  burst.closed = true;
  burst.record.why = std::move(why);
  const RadioId radio = burst.record.radio.value_or(RadioId{});
  const Duration silence = context_.settings.timers.talker_silence;
  mutes_[radio] = {context_.now() + (still_talking ? silence : tail), still_talking};
  // A radio cannot be told to stop, but its adapter can be told that it is not heard.
  if (still_talking) tell_floor(burst, false);
}

void Uplink::fall_silent(Burst& burst) {
  tell_floor(burst, false);
  close(burst, "silent", false);
}

void Uplink::tell_floor(const Burst& burst, bool granted) {
  context_.radios.tell(group_.channel,
                       radio::FloorChange{burst.record.radio.value_or(RadioId{}), granted});
}

void Uplink::identify(const cue::Identity& identity) {
  if (Burst* const burst = find(identity.serial)) burst->record.user = identity.user;
  step();
}

void Uplink::admit(const cue::Admission& admission) {
  Burst* const burst = find(admission.serial);
  if (!burst) return;
  if (admission.allowed) {
    burst->admitted = context_.now();
    burst->record.priority = admission.rank;
  } else {
    if (burst == current_) floor_.give_back();
    drop(*burst, "the call was refused");
  }
  step();
}

void Uplink::granted() {
  if (!current_ || std::exchange(current_->speaking, true)) return;
  current_->active = context_.now();
  if (!current_->record.access) {
    const Duration access = current_->active - current_->keyed;
    current_->record.access = access;
    context_.counters.add(Measure::access_to_mcptt, access);
  }
  tell_floor(*current_, true);
  wake();
}

void Uplink::lost(const std::string& why) {
  wake();
  if (!current_) return;
  if (current_->asked_early && !current_->speaking) {
    // The server did not yet know that this is a call for help.
    std::exchange(current_, nullptr)->rebuffed = true;
    return;
  }
  // The floor server's T1 may run out just ahead of ours. Later speech then counts as a key-up.
  if (why == "silent" && !current_->closed) fall_silent(*current_);
  drop(*current_, why);
}

void Uplink::interrupt(bool call_goes_on) {
  if (!current_) return;
  if (!call_goes_on && current_->record.priority == Priority::normal) return lost("the call ended");
  Burst& burst = *std::exchange(current_, nullptr);
  if (std::exchange(burst.speaking, false)) {
    if (burst.admitted) burst.admitted = context_.now();
    if (!call_goes_on) tell_floor(burst, false);
  }
  wake();
}

void Uplink::take_over(Uplink& old) {
  old.current_ = nullptr;
  bursts_.splice(bursts_.end(), old.bursts_);
  mutes_ = std::move(old.mutes_);
  for (Burst& burst : bursts_) burst.speaking = false;
  wake();
}

void Uplink::cut_off(const std::string& why) {
  const bool had_floor = current_ != nullptr;
  while (!bursts_.empty()) drop(bursts_.front(), why);
  if (had_floor) floor_.give_back();
}

void Uplink::drop(Burst& burst, const std::string& why) {
  if (!burst.closed) {
    close(burst, why, true);
  } else if (burst.held.size() > 0) {
    burst.record.why = why;
    tell_floor(burst, false);
  }
  finish(burst);
}

void Uplink::finish(Burst& burst) {
  burst.record.dropped += burst.held.size();
  burst.record.skipped = burst.held.skipped();
  publish(context_, group_, burst.record);
  if (current_ == &burst) current_ = nullptr;
  bursts_.remove_if([&](const Burst& one) { return &one == &burst; });
}

}  // namespace iwf::bridge
