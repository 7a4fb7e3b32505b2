#include "lmr-adapters/dmr/transmitter.hpp"

#include <algorithm>
#include <utility>

namespace lmr::dmr {
namespace {

constexpr Duration burst_time = 60ms;
/// Between the header and burst A, for the first frames to come through the vocoder.
constexpr Duration speech_lead = 2 * burst_time;
/// A call for help waits no longer for a radio to unkey. Other repeaters may be free.
constexpr Duration help_slot_wait = 2s;
/// A talker with no speech and no end gives up the slot until it speaks again.
constexpr Duration longest_lull = 5s;
/// How long a call for help that is over still waits to be shown.
constexpr Duration help_memory = 60s;
constexpr std::size_t most_queued_frames = 250;

}  // namespace

void Transmitter::begin(Path path, std::uint32_t radio, std::uint32_t priority,
                        std::uint64_t ticket) {
  end(path);
  // This talker shows all that an earlier one, which never got its turn, had left to show.
  talkers_.remove_if([&](const auto& other) {
    return other->path == path && other->priority <= priority && other->frames.empty() &&
           (other->radio == radio || other->radio == context_.options.default_radio_id) &&
           !(air_ && air_->talker == other);
  });
  talkers_.push_back(
      std::make_shared<Talker>(Talker{path, radio, priority, context_.now, context_.now, ticket}));
}

void Transmitter::speak(Path path, const Pcm& pcm) {
  const auto talker = talking_on(path);
  if (!talker) return;
  talker->spoke = context_.now;
  if (!air_ || air_->talker != talker) return;
  ++talker->encoding;
  vocoder_.encode(pcm, [talker](const Ambe& frame) {
    --talker->encoding;
    if (talker->frames.size() < most_queued_frames) talker->frames.push_back(frame);
  });
}

void Transmitter::end(Path path) {
  if (const auto talker = talking_on(path)) {
    talker->ended = true;
    talker->spoke = context_.now;
  }
}

bool Transmitter::raise(Path path, std::uint32_t priority) {
  const auto talker = talking_on(path);
  if (talker) talker->priority = std::max(talker->priority, priority);
  return talker != nullptr;
}

void Transmitter::announce(Path path, std::uint32_t priority) {
  if (raise(path, priority)) return;
  const bool named = path.is_private() && path.target <= highest_radio;
  begin(path, named ? path.target : context_.options.default_radio_id, priority, 0);
  end(path);
}

void Transmitter::set_standing(Path path, std::uint32_t priority) {
  standing_[path] = priority;
  if (priority == LMR_PRIORITY_NORMAL) standing_.erase(path);
}

void Transmitter::mark_broadcast(Path path) {
  if (const auto talker = talking_on(path)) talker->broadcast = true;
}

Time Transmitter::advance(bool link_up, bool slot_busy) {
  const Time now = context_.now;
  if (air_ && !link_up) interrupt("the link is down");
  if (air_ && now >= air_->due) {
    const auto next = next_in_line();
    if (next && next->priority > air_->talker->priority) {
      send_lc(DataType::terminator);
      interrupt("a more urgent call needs the slot");
    } else {
      send_next();
    }
  }
  drop_stale();
  if (air_) return air_->due;

  const auto next = next_in_line();
  if (!next || !link_up) return Time::max();
  if (slot_busy && next->priority == LMR_PRIORITY_NORMAL) return Time::max();
  const Time turn = slot_busy ? std::max(free_at_, next->since + help_slot_wait) : free_at_;
  if (now < turn) return turn;
  if (slot_busy) {
    context_.log(LMR_LOG_WARNING,
                 "a call for help goes out on {} while a radio is using the slot; the "
                 "master or a repeater may drop it",
                 next->path.text());
  }
  key(next);
  return air_->due;
}

void Transmitter::leave() {
  if (air_) send_lc(DataType::terminator);
  air_.reset();
  talkers_.clear();
}

std::shared_ptr<Transmitter::Talker> Transmitter::talking_on(Path path) const {
  for (const auto& talker : talkers_) {
    if (talker->path == path && !talker->ended) return talker;
  }
  return nullptr;
}

std::shared_ptr<Transmitter::Talker> Transmitter::next_in_line() const {
  std::shared_ptr<Talker> best;
  for (const auto& talker : talkers_) {
    if (talker->shown == talker->priority && context_.now >= talker->spoke + longest_lull) continue;
    if (!best || talker->priority > best->priority) best = talker;
  }
  return best;
}

void Transmitter::drop_stale() {
  talkers_.remove_if([this](const auto& talker) {
    if (!talker->ended || (air_ && air_->talker == talker)) return false;
    if (talker->shown == talker->priority) return true;
    const bool help = talker->priority != LMR_PRIORITY_NORMAL;
    const bool stands =
        standing_.contains(talker->path) && standing_.at(talker->path) >= talker->priority;
    if (help && (stands || context_.now < talker->spoke + help_memory)) return false;
    context_.log(help ? LMR_LOG_ERROR : LMR_LOG_INFO,
                 "a call {}from {} on {} was not sent: the slot or the link was not free",
                 help ? "for help " : "", talker->radio, talker->path.text());
    return true;
  });
}

void Transmitter::key(const std::shared_ptr<Talker>& talker) {
  air_ = Air{talker,
             outlet_.begin(talker->radio, talker->path.destination(), talker->path.is_private()),
             lc_of(*talker), context_.now + speech_lead};
  // One that is back from a lull only to show a higher priority does not hold the slot again.
  if (!talker->shown) talker->spoke = context_.now;
  talker->shown = talker->priority;
  send_lc(DataType::header);
  const auto ticket = std::exchange(talker->ticket, std::nullopt);
  if (ticket && !talker->ended) {
    context_.tell(talker->path, {.kind = LMR_EVENT_CHANNEL_OPEN, .ticket = *ticket});
  }
}

void Transmitter::send_next() {
  Air& air = *air_;
  Talker& talker = *air.talker;
  // After a stall, a flood of bursts would only overflow the repeater's buffer.
  air.due = std::max(air.due, context_.now - 4 * burst_time) + burst_time;
  air.traffic.phase = air.bursts % superframe_bursts;
  if (air.traffic.phase == 0) {
    const bool finished = talker.ended || context_.now >= talker.spoke + longest_lull;
    const bool shown = air.bursts > 0 && air.lc == lc_of(talker);
    talker.shown = talker.priority;
    if (finished && shown && talker.frames.empty() && talker.encoding == 0) {
      send_lc(DataType::terminator);
      return air_.reset();
    }
    air.lc = lc_of(talker);
  }

  // Waiting for a whole burst's speech leaves a reserve against the next delay.
  BurstSpeech speech{ambe_silence, ambe_silence, ambe_silence};
  const bool last =
      (talker.ended || context_.now >= talker.spoke + longest_lull) && talker.encoding == 0;
  if (last || talker.frames.size() >= speech.size()) {
    for (std::size_t at = 0; at < speech.size() && !talker.frames.empty(); ++at) {
      speech[at] = talker.frames.front();
      talker.frames.pop_front();
    }
  }
  air.traffic.type.reset();
  air.traffic.burst = write_voice(speech, air.traffic.phase, air.lc, context_.options.colour_code);
  ++air.bursts;
  send_burst();
}

void Transmitter::send_lc(DataType type) {
  air_->traffic.type = type;
  air_->traffic.burst = write_lc_burst(lc_of(*air_->talker), type, context_.options.colour_code);
  send_burst();
}

void Transmitter::send_burst() {
  outlet_.send(air_->traffic, air_->talker->priority != LMR_PRIORITY_NORMAL);
  free_at_ = context_.now + burst_time;
}

void Transmitter::interrupt(std::string_view why) {
  Talker& talker = *air_->talker;
  if (!talker.ended || !talker.frames.empty()) {
    context_.log(LMR_LOG_WARNING, "the call from {} on {} is interrupted: {}", talker.radio,
                 talker.path.text(), why);
  }
  talker.frames.clear();
  talker.since = context_.now;
  air_.reset();
}

LinkControl Transmitter::lc_of(const Talker& talker) const {
  LinkControl lc{.destination = talker.path.destination(), .source = talker.radio};
  if (talker.path.is_private()) lc.opcode = LinkControl::private_call;
  if (talker.priority == LMR_PRIORITY_EMERGENCY) lc.options = LinkControl::emergency;
  if (talker.priority == LMR_PRIORITY_IMMINENT_PERIL) {
    lc.options = static_cast<std::uint8_t>(context_.options.peril_priority());
  }
  if (talker.broadcast) lc.options |= LinkControl::broadcast;
  return lc;
}

}  // namespace lmr::dmr
