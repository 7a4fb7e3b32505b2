#include "lmr-adapters/analog/transmitter.hpp"

#include <algorithm>

namespace lmr::analog {
namespace {

/// Silence at the end, so that the far end does not unkey on the last sound.
constexpr std::size_t lead_out_frames = 3;
/// The gateway's frames and ours run on separate timers.
constexpr std::size_t cushion_frames = 2;
constexpr std::size_t most_speech_frames = frames_in(Duration{30'000});
constexpr std::size_t most_signals = 256;
/// After a longer stall the lost time is not made up: a receiver may discard a flood.
constexpr Duration longest_catch_up{100};

}  // namespace

void Transmitter::begin_talker(std::uint64_t ticket, bool urgent) {
  talker_ = Talker{ticket, urgent};
  overflowed_ = false;
}

void Transmitter::speak(const Frame& frame) {
  if (!talker_) return;
  if (speech_.size() < most_speech_frames) return speech_.push_back(frame);
  if (!overflowed_) host_.warn("speech for the radios is dropped: 30 s of it is waiting already");
  overflowed_ = true;
}

void Transmitter::signal(std::vector<Frame> frames, bool urgent) {
  const auto same = [&](const Signal& other) { return other.frames == frames; };
  if (std::any_of(signals_.begin(), signals_.end(), same)) return;
  if (signals_.size() >= most_signals && !urgent) {
    return host_.error("an acknowledgement is not sent: too many are waiting for the channel");
  }
  signals_.push_back({std::move(frames), urgent});
}

void Transmitter::withdraw(const std::vector<Frame>& frames) {
  std::erase_if(signals_, [&](const Signal& one) { return one.sent == 0 && one.frames == frames; });
}

bool Transmitter::urgent() const {
  return (talker_ && talker_->urgent) ||
         std::any_of(signals_.begin(), signals_.end(), [](const auto& one) { return one.urgent; });
}

Time Transmitter::step(Time now, bool clear) {
  if (!keyed_ && clear && has_work()) {
    keyed_ = true;
    due_ = now;
    lead_in_left_ = frames_in(config_.lead_in);
  }
  if (keyed_ && now - due_ > longest_catch_up) due_ = now;
  while (keyed_ && due_ <= now) {
    if (const auto frame = next_frame()) {
      sender_(wire_.write(*frame, due_), now);
      due_ += frame_time;
    } else {
      unkey(now);
    }
  }
  return keyed_ ? due_ : Time::max();
}

void Transmitter::unkey(Time now) {
  if (!keyed_) return;
  keyed_ = false;
  if (const Datagram end = wire_.write_end(); !end.empty()) sender_(end, now);
}

std::optional<Frame> Transmitter::next_frame() {
  if (lead_in_left_ > 0) {
    --lead_in_left_;
    return config_.lead_in_tone ? tone(600, 0.1) : Frame{};
  }
  if (!has_work()) {
    if (lead_out_left_ == 0) return std::nullopt;
    --lead_out_left_;
    return Frame{};
  }
  lead_out_left_ = lead_out_frames;
  if (signals_.empty()) return next_speech();
  Signal& first = signals_.front();
  const Frame frame = first.frames.at(first.sent++);
  if (first.sent == first.frames.size()) signals_.pop_front();
  return frame;
}

Frame Transmitter::next_speech() {
  if (talker_ && !talker_->open) {
    talker_->open = true;
    host_.send({.kind = LMR_EVENT_CHANNEL_OPEN, .ticket = talker_->ticket});
  }
  if (talker_ && ++talker_->frames > frames_in(config_.time_limit)) {
    host_.warn(fmt::format("an MCPTT user has talked for {}; the radios do not hear the rest",
                           spell_duration(config_.time_limit)));
    talker_.reset();
    speech_.clear();
  }
  flowing_ = !speech_.empty() && (flowing_ || !talker_ || speech_.size() >= cushion_frames);
  if (!flowing_) return {};
  const Frame frame = speech_.front();
  speech_.pop_front();
  return frame;
}

}  // namespace lmr::analog
