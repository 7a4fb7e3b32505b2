#include "lmr-adapters/dmr/stream.hpp"

#include <algorithm>

namespace lmr::dmr {
namespace {

/// A second of speech, which covers the wait for the link control.
constexpr std::size_t most_held_frames = 51;
/// A voice burst up to so far behind the newest is a copy, or too late to play.
constexpr std::uint8_t reorder_window = 32;

}  // namespace

Stream::Stream(const Traffic& first, Time now)
    : id(first.stream),
      radio(first.source),
      destination(first.destination),
      is_private(first.is_private),
      began(now),
      heard(now) {}

bool Stream::owns(const Traffic& traffic) const {
  const auto agree = [](std::uint32_t ours, std::uint32_t theirs) {
    return ours == 0 || theirs == 0 || ours == theirs;
  };
  return traffic.stream == id && agree(radio, traffic.source) &&
         agree(destination, traffic.destination);
}

void Stream::take(const Traffic& traffic, const Options& options, Time now) {
  if (radio == 0) radio = traffic.source;
  if (destination == 0) {
    destination = traffic.destination;
    is_private = is_private || traffic.is_private;
  }
  const bool addressed = traffic.source != 0 && traffic.destination != 0;
  if (traffic.type) {
    const bool sound = learn(read_lc_burst(traffic.burst, *traffic.type));
    if (sound && traffic.type == DataType::header) has_header = true;
    if (sound || addressed) {
      terminated = terminated || traffic.type == DataType::terminator;
      heard = now;
    }
  } else if (is_fresh(traffic, now)) {
    heard = now;
    learn(embedded_.take(traffic.burst, traffic.phase));
    if (!terminated) {
      for (const Ambe& frame : read_speech(traffic.burst)) held.push_back(frame);
    }
    while (held.size() > most_held_frames) held.pop_front();
  }
  path = is_private ? Path::line(radio, destination) : Path{options.meant_by(destination)};
  if (!is_private && options.means_peril(destination, dmr_priority)) {
    priority = std::max<std::uint32_t>(priority, LMR_PRIORITY_IMMINENT_PERIL);
  }
}

std::vector<std::uint32_t> Stream::cancels(const Options& options) const {
  if (!is_private) return options.cancels_for(destination, dmr_priority);
  // A user's number is no talkgroup, and a private call has no imminent peril.
  auto requests = options.cancels_for(0, dmr_priority);
  std::erase(requests, std::uint32_t{LMR_EVENT_CANCEL_IMMINENT_PERIL});
  return requests;
}

bool Stream::is_fresh(const Traffic& traffic, Time now) {
  if (sequence_ && now < quiet_at()) {
    const auto behind = static_cast<std::uint8_t>(*sequence_ - traffic.sequence);
    // The phase tells the bursts apart if a sender does not count.
    if (behind == 0 ? traffic.phase == phase_ : behind < reorder_window) return false;
  }
  sequence_ = traffic.sequence;
  phase_ = traffic.phase;
  return true;
}

/// False if the link control is unreadable or is not this call's.
bool Stream::learn(const std::optional<LinkControl>& lc) {
  if (!lc || !lc->is_call() || lc->destination == 0) return false;
  // A master that routes may rewrite one address in the packet and leave the burst as it was.
  const bool anonymous = radio == 0 && destination == 0;
  if (!anonymous && lc->source != radio && lc->destination != destination) return false;
  if (radio == 0) radio = lc->source;
  if (destination == 0) {
    destination = lc->destination;
    is_private = is_private || lc->opcode == LinkControl::private_call;
  }
  if ((lc->options & LinkControl::broadcast) != 0 && !is_private) broadcast = true;
  if ((lc->options & LinkControl::emergency) != 0) priority = LMR_PRIORITY_EMERGENCY;
  if ((lc->options & LinkControl::privacy) != 0) encrypted = true;
  if (!has_header) dmr_priority = lc->options & LinkControl::priority_mask;
  has_lc = true;
  return true;
}

}  // namespace lmr::dmr
