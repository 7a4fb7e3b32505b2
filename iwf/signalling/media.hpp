#pragma once

#include <memory>
#include <string>

#include "iwf/base/types.hpp"

namespace iwf::signalling {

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
};

class MediaPorts : Pinned {
 public:
  virtual ~MediaPorts() = default;
  virtual Result<std::unique_ptr<MediaEnd>> open(PeerId peer) = 0;
};

}  // namespace iwf::signalling
