#pragma once

#include <string>
#include <vector>

#include "iwf/base/settings.hpp"
#include "iwf/signalling/media.hpp"

namespace iwf::media {

/// Hands out the ports of [media]: for each dialog RTP on an even port, then RTCP and floor
/// control.
class PortPool final : public signalling::MediaPorts {
 public:
  /// `addresses` has the local IP address for each peer. Fails if one of them cannot be bound.
  static Result<std::unique_ptr<PortPool>> create(Range range, std::vector<std::string> addresses);

  Result<std::unique_ptr<signalling::MediaEnd>> open(PeerId peer) override;

 private:
  PortPool(Range range, std::vector<std::string> addresses);

  Range range_;
  std::vector<std::string> addresses_;
  /// Goes round, so that a port rests before it is used again.
  std::uint32_t next_;
};

}  // namespace iwf::media
