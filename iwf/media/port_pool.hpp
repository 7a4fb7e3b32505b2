#pragma once

#include <array>
#include <string>

#include "iwf/base/settings.hpp"
#include "iwf/loop/descriptor.hpp"
#include "iwf/signalling/media.hpp"

namespace iwf::media {

/// One dialog's bound sockets: RTP on an even port, then RTCP and floor control.
struct BoundPorts {
  signalling::MediaEnd::Ports ports;
  std::array<Descriptor, 3> sockets;
};

/// Hands out the ports of [media]. The last of them are kept back for emergencies and peril.
class PortPool {
 public:
  explicit PortPool(const Settings& settings);

  Result<BoundPorts> bind(const std::string& address, Priority priority);
  std::size_t capacity() const { return common_.blocks + reserve_.blocks; }

 private:
  struct Part {
    std::uint32_t first = 0;
    std::uint32_t blocks = 0;
    /// Goes round, so that a port rests before it is used again.
    std::uint32_t next = 0;
    /// It was full just now. Trying every port for each of many members would be quadratic.
    Time full_until;
  };

  Result<BoundPorts, std::error_code> bind_block(const std::string& address,
                                                 std::uint32_t first) const;

  Range range_;
  std::uint8_t dscp_;
  Part common_;
  Part reserve_;
};

}  // namespace iwf::media
