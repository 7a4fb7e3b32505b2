// Which transmission goes when.
#include "iwf/bridge/uplink.hpp"

namespace iwf::bridge {

void Uplink::wake() {
  timer_.start(0s, [this] { step(); });
}

void Uplink::step() {
  const Time now = context_.now();
  while (expire_one(now) || advance_current(now)) {
  }
  plan(now);
}

/// Ends one transmission that is over or has waited in vain. False if there is none.
bool Uplink::expire_one(Time now) {
  const Timers& timers = context_.settings.timers;
  for (Burst& burst : bursts_) {
    // A radio that has said nothing yet may be waiting for its go-ahead.
    const bool expected = burst.speaking || burst.record.frames > 0;
    if (!burst.closed && expected && now >= burst.active + timers.talker_silence) {
      fall_silent(burst);
    }

    std::string why;
    if (burst.admitted && !burst.speaking) {
      // A call for help outlasts its call, which is being made again.
      const bool lone = !floor_.has_call() && burst.record.priority == Priority::normal;
      if (lone) why = "nobody is listening";
      if (now >= *burst.admitted + timers.speech_hold) why = "the floor did not come in time";
    }
    if (why.empty() && !(burst.closed && burst.held.size() == 0)) continue;

    const bool had_floor = &burst == current_;
    why.empty() ? finish(burst) : drop(burst, why);
    if (had_floor) floor_.give_back();
    return true;
  }
  return false;
}

Uplink::Burst* Uplink::next_in_line(Time now) {
  Burst* best = nullptr;
  for (Burst& burst : bursts_) {
    // A call for help whose upgrade is slow does not wait for it longer than this.
    const bool impatient = burst.record.priority != Priority::normal &&
                           !burst.record.user.empty() && !burst.rebuffed &&
                           now >= burst.keyed + context_.settings.timers.emergency_wait;
    if (!burst.admitted && !impatient) continue;
    if (!best || burst.record.priority > best->record.priority) best = &burst;
  }
  return best;
}

/// True if the transmissions have changed.
bool Uplink::advance_current(Time now) {
  Burst* const next = next_in_line(now);
  if (!current_) {
    if (!next || !floor_.ready()) return false;
    current_ = next;
    next->asked_early = !next->admitted;
    floor_.ask(next->record);
    return true;
  }

  const bool nearly_done =
      current_->speaking && current_->closed && current_->held.size() <= 2 * HeldSpeech::slack;
  if (next && next->record.priority > current_->record.priority && !nearly_done) {
    // One that has not begun keeps its speech, and asks again afterwards.
    if (current_->speaking) drop(*current_, "pre-empted");
    current_ = nullptr;
    floor_.give_back();
    return true;
  }
  const auto frame = current_->speaking ? current_->held.pop(now) : std::nullopt;
  if (!frame) return false;
  floor_.speak(frame->pcm);
  // The clock is read anew, as encoding and sending are part of the delay.
  if (frame->came) context_.counters.add(Measure::delay_to_mcptt, context_.now() - *frame->came);
  return true;
}

void Uplink::plan(Time now) {
  const Timers& timers = context_.settings.timers;
  std::optional<Time> due;
  for (const Burst& burst : bursts_) {
    if (burst.speaking) keep_earliest(due, burst.held.due());
    if (burst.admitted && !burst.speaking) keep_earliest(due, *burst.admitted + timers.speech_hold);
    for (const Time when :
         {burst.active + timers.talker_silence, burst.keyed + timers.emergency_wait}) {
      if (when > now) keep_earliest(due, when);
    }
  }
  timer_.stop();
  if (due) timer_.start_at(*due, [this] { step(); });
}

}  // namespace iwf::bridge
