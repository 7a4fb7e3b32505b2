#pragma once

#include "iwf/bridge/bridge.hpp"

namespace iwf::bridge {

/// The bridge of each group, made when it is first needed.
class Bridges : Pinned {
 public:
  explicit Bridges(Context& context);

  /// Null if the talkgroup is in no group.
  Bridge* at(radio::Channel channel);
  /// From any thread.
  bool has(radio::Channel channel) const { return slots_.contains(channel); }
  void on_radio(const radio::Input& input);
  /// Leaves no transmitter keyed.
  void shut_down();

 private:
  struct Slot {
    const GroupSettings* group = nullptr;
    std::unique_ptr<Bridge> bridge;
  };

  Context& context_;
  std::map<radio::Channel, Slot> slots_;
};

/// The channel of an input that concerns the media: a key-up, speech, a release, an open channel.
std::optional<radio::Channel> media_channel(const radio::Input& input);

}  // namespace iwf::bridge
