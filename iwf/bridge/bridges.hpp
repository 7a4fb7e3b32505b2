#pragma once

#include "iwf/bridge/bridge.hpp"

namespace iwf::bridge {

/// The bridge of each group and private line, made when it is first needed.
class Bridges : Pinned {
 public:
  explicit Bridges(Context& context);

  /// Null if the talkgroup is in no group.
  Bridge* at(radio::Channel channel);
  /// For a new dialog. A line's bridge is made anew if the floor server has changed sides.
  Bridge& for_dialog(const signalling::MediaUse& use);
  /// They have changed in place.
  void follow_settings();
  /// From any thread, but not during follow_settings().
  bool has(radio::Channel channel) const {
    return channel.is_private() || slots_.contains(channel);
  }
  std::size_t lines() const { return lines_.size(); }
  void on_radio(const radio::Input& input);
  /// Leaves no transmitter keyed.
  void shut_down();

 private:
  struct Slot {
    GroupSettings settings;
    std::unique_ptr<Bridge> bridge;
  };

  using Slots = std::map<radio::Channel, Slot>;

  Bridge& line_at(radio::Channel channel, bool arbitrates);
  void sweep();

  Context& context_;
  Slots slots_;
  Slots lines_;
  /// Of groups that have gone, until their last dialogs have too.
  std::vector<Slots::node_type> retired_;
  Timer sweep_;
};

/// The channel of an input that concerns the media: a key-up, speech, a release, an open channel.
std::optional<radio::Channel> media_channel(const radio::Input& input);

}  // namespace iwf::bridge
