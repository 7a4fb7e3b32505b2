#pragma once

#include <deque>
#include <unordered_map>

#include "iwf/base/radio.hpp"

namespace iwf::trace {

/// The channel of each dialog, so that a trace that begins during a call knows its BYE.
class Dialogs {
 public:
  void begin(std::string_view call_id, radio::Channel channel) {
    channels_[key(call_id)] = {channel, true};
  }

  /// The last ones to end are kept, since a dialog's BYE and its answer outlast the media.
  void end(std::string_view call_id) {
    const auto found = channels_.find(key(call_id));
    if (found == channels_.end()) return;
    found->second.up = false;
    ended_.push_back(found->first);
    if (ended_.size() <= most_ended) return;
    const auto oldest = channels_.find(ended_.front());
    if (oldest != channels_.end() && !oldest->second.up) channels_.erase(oldest);
    ended_.pop_front();
  }

  std::optional<radio::Channel> channel_of(std::string_view call_id) const {
    const auto found = channels_.find(key(call_id));
    return found == channels_.end() ? std::nullopt : std::optional(found->second.channel);
  }

 private:
  static constexpr std::size_t most_ended = 4096;
  struct Entry {
    radio::Channel channel;
    bool up = false;
  };

  static std::size_t key(std::string_view call_id) {
    return std::hash<std::string_view>()(call_id);
  }

  std::unordered_map<std::size_t, Entry> channels_;
  std::deque<std::size_t> ended_;
};

}  // namespace iwf::trace
