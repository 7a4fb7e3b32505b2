#include "iwf/media/port_pool.hpp"

#include <fmt/core.h>

#include <array>

#include "iwf/loop/socket.hpp"

namespace iwf::media {
namespace {

/// The fourth port is left free, as peers expect RTCP beside any even port.
constexpr std::uint32_t block = 4;

class BoundEnd final : public signalling::MediaEnd {
 public:
  std::error_code bind(const std::string& address, std::uint32_t first) {
    const auto port = [&](std::size_t at) { return static_cast<std::uint16_t>(first + at); };
    for (std::size_t at = 0; at < sockets_.size(); ++at) {
      auto socket = bind_socket({address, port(at)}, SOCK_DGRAM);
      if (!socket) return socket.error();
      sockets_.at(at) = std::move(*socket);
    }
    ports_ = {address, port(0), port(2)};
    return {};
  }

  const Ports& ports() const override { return ports_; }

 private:
  Ports ports_;
  std::array<Descriptor, 3> sockets_;
};

}  // namespace

PortPool::PortPool(Range range, std::vector<std::string> addresses)
    : range_{range.first + range.first % 2, range.last},
      addresses_(std::move(addresses)),
      next_(range_.first) {}

Result<std::unique_ptr<PortPool>> PortPool::create(Range range,
                                                   std::vector<std::string> addresses) {
  for (const auto& address : addresses) {
    if (const auto probe = bind_socket({address, 0}, SOCK_DGRAM); !probe) {
      return Error{fmt::format("cannot use {} for media: {}", address, probe.error().message())};
    }
  }
  return std::unique_ptr<PortPool>(new PortPool(range, std::move(addresses)));
}

Result<std::unique_ptr<signalling::MediaEnd>> PortPool::open(PeerId peer) {
  for (auto left = (range_.last + 1 - range_.first) / block; left > 0; --left) {
    if (next_ + block - 1 > range_.last) next_ = range_.first;
    auto end = std::make_unique<BoundEnd>();
    const auto error = end->bind(addresses_.at(number(peer)), std::exchange(next_, next_ + block));
    if (!error) return std::unique_ptr<signalling::MediaEnd>(std::move(end));
    if (error != std::errc::address_in_use) {
      return Error{fmt::format("cannot bind a media port: {}", error.message())};
    }
  }
  return Error{fmt::format("no media ports are free in {}-{}", range_.first, range_.last)};
}

}  // namespace iwf::media
