#pragma once

#include <memory>
#include <string>

#include "iwf/base/radio.hpp"
#include "mcptt/media_description.hpp"

namespace iwf::signalling {

/// What a dialog's media are for.
struct MediaUse {
  PeerId peer{};
  radio::Channel channel;
  /// Above normal, it may take the ports that are kept back.
  Priority priority = Priority::normal;
  /// We are calling the peer.
  bool outgoing = false;
  /// We are the floor server. A group's home says the same; on a private line it can vary.
  bool arbitrates = false;
};

/// What an offer and its answer have agreed.
struct MediaTerms {
  mcptt::MediaDescription ours;
  mcptt::MediaDescription theirs;
  /// The offer also asked for the floor, and the answer accepted that (TS 24.380 14.2.5).
  bool implicit_request = false;
  /// Who talks from the far end, if a floor message does not say.
  McpttId user;
  /// The dialog's, for traces.
  std::string call_id;
};

/// The gateway's end of one dialog's media. Its ports are bound for as long as it lives.
class MediaEnd : Pinned {
 public:
  struct Ports {
    std::string address;
    /// RTCP is on the next one.
    std::uint16_t speech = 0;
    std::uint16_t floor = 0;
  };

  virtual ~MediaEnd() = default;
  virtual const Ports& ports() const = 0;
  /// Starts the media, or changes their terms. What came before the start is not lost.
  virtual void connect(const MediaTerms& terms) = 0;
};

class MediaPorts : Pinned {
 public:
  virtual ~MediaPorts() = default;
  virtual Result<std::unique_ptr<MediaEnd>> open(const MediaUse& use) = 0;
};

}  // namespace iwf::signalling
