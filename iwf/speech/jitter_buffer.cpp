#include "iwf/speech/jitter_buffer.hpp"

#include <algorithm>
#include <utility>

namespace iwf::speech {
namespace {

using mcptt::AmrFrame;

constexpr Duration first_delay = 40ms;
constexpr Duration longest_delay = 200ms;
/// Frames made up past the newest. Silence needs more, since its updates come 8 frames apart.
constexpr std::int64_t most_concealed = 5;
constexpr std::int64_t most_comfort_noise = 10;
/// Frames of a pause that are kept when catching up, so that words stay apart.
constexpr std::int64_t shortest_pause = 10;
/// A caller that is later than this gets frames at the usual pace, not all that were due.
constexpr Duration longest_lapse = 100ms;

bool is_quiet(const AmrFrame& frame) {
  return frame.type == AmrFrame::silence || frame.type == AmrFrame::no_data;
}

}  // namespace

JitterBuffer::JitterBuffer(std::size_t capacity) : capacity_(capacity), delay_(first_delay) {}

void JitterBuffer::put(const mcptt::RtpHeader& header, std::span<const AmrFrame> frames, Time now) {
  if (frames.empty()) return;
  const bool over = finished(now);
  const bool was_waiting = waiting();
  Place place = timeline_.place(header, frames.size(), next_.run, now);
  bool late = false;
  for (const auto& frame : frames) {
    if (last_ && place < next_) {
      late |= note_late(place) && frame.is_speech();
    } else if (over) {
      ++lost_;
    } else {
      hold({place, header.sequence, std::ssize(frames), &frame - frames.data(), now, frame});
    }
    ++place.frame;
  }
  if (late && grow()) ++stretch_;

  if (!was_waiting || held_.empty()) return;
  const Time resume = std::max(due_, now + delay_);
  if (last_) overdue_ += (resume - due_ + frame_time / 2) / frame_time;
  due_ = resume;
}

void JitterBuffer::hold(Held held) {
  const auto at =
      std::lower_bound(held_.begin(), held_.end(), held.place,
                       [](const Held& each, const Place& place) { return each.place < place; });
  if (at != held_.end() && at->place == held.place) {
    // RFC 4867 4.1: of two versions of a frame, the better one is used.
    if (!at->frame.is_speech() || !at->frame.good) {
      if (held.frame.is_speech()) at->frame = held.frame;
    }
    return;
  }
  if (held_.size() >= capacity_) {
    ++dropped_;
    ++(at == held_.end() ? dropped_at_end_ : at->dropped_before);
    return;
  }
  if (at == held_.end()) held.dropped_before = std::exchange(dropped_at_end_, 0);
  held_.insert(at, held);
}

bool JitterBuffer::note_late(Place place) {
  const auto age = static_cast<std::size_t>(next_.frame - 1 - place.frame);
  if (place.run != next_.run || age >= came_.size() || came_[age]) return false;
  came_[age] = true;
  // The others are counted with the gap that they left.
  if (place.frame < first_of_run_) lost_ += std::exchange(first_of_run_, place.frame) - place.frame;
  return true;
}

bool JitterBuffer::grow() {
  if (delay_ >= longest_delay) return false;
  delay_ += frame_time;
  return true;
}

void JitterBuffer::finish(Time now) {
  // The end of the floor may overtake the last packets.
  if (!end_) end_ = now + delay_;
}

bool JitterBuffer::waiting() const {
  if (!held_.empty()) return false;
  if (!last_ || end_) return true;
  return overdue_ >= (is_quiet(last_->frame) ? most_comfort_noise : most_concealed);
}

std::optional<Time> JitterBuffer::due() const {
  return waiting() ? end_ : due_;
}

bool JitterBuffer::finished(Time now) const {
  return held_.empty() && end_ && now >= *end_;
}

std::optional<AmrFrame> JitterBuffer::take(Time now) {
  if (waiting() || now < due_) return std::nullopt;
  const Time turn = now - due_ > longest_lapse ? now : due_;
  due_ = turn + frame_time;
  const auto frame = held_.empty() ? make_up() : play(turn);
  quiet_ = is_quiet(frame) ? quiet_ + 1 : 0;
  return frame;
}

AmrFrame JitterBuffer::make_up() {
  // The place stays open: if its frame is only late, it is still played.
  ++overdue_;
  return {.type = last_ && is_quiet(last_->frame) ? AmrFrame::no_data : AmrFrame::lost};
}

AmrFrame JitterBuffer::play(Time turn) {
  Held& first = held_.front();
  const auto overdue = std::exchange(overdue_, 0);
  if (!last_ || first.place.run != next_.run) {
    next_ = first.place;
    first_of_run_ = next_.frame;
    came_.reset();
    return release_first();
  }

  // Of the gap before it, the sequence numbers tell how much was sent and how much was silence.
  const auto gap = first.place.frame - last_->place.frame - 1;
  const auto packets = static_cast<std::int16_t>(first.sequence - last_->sequence) - 1;
  const auto sent =
      packets * std::max(first.packet_frames, last_->packet_frames) + first.index_in_packet;
  const auto missing = std::max<std::int64_t>(std::min(sent, gap) - first.dropped_before, 0);

  const auto left = [&] { return first.place.frame - next_.frame; };
  if (overdue > left() && !is_quiet(last_->frame)) grow();
  advance(std::min(overdue, left()));
  if (quiet_ >= shortest_pause) {
    // Catch up, until the frame will have waited no longer than it should.
    const auto excess = left() - (first.arrival + delay_ - turn + frame_time - 1ns) / frame_time;
    advance(std::clamp<std::int64_t>(excess, 0, left()));
  }
  if (left() <= first.dropped_before) {
    advance(left());
    lost_ += missing;
    return release_first();
  }

  const bool was_sent = next_.frame - last_->place.frame <= missing;
  if (was_sent && stretch_ > 0) {
    --stretch_;
  } else {
    advance(1);
  }
  return {.type = was_sent ? AmrFrame::lost : AmrFrame::no_data};
}

AmrFrame JitterBuffer::release_first() {
  const auto frame = last_.emplace(held_.front()).frame;
  held_.pop_front();
  advance(1);
  came_[0] = true;
  return frame;
}

void JitterBuffer::advance(std::int64_t frames) {
  next_.frame += frames;
  came_ <<= frames;
}

std::size_t JitterBuffer::lost() const {
  return lost_;
}

std::size_t JitterBuffer::dropped() const {
  return dropped_;
}

}  // namespace iwf::speech
