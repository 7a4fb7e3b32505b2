// The dmr adapter: a peer of a Homebrew master. This file gives it sockets, a thread and a clock.

#include <netinet/in.h>

#include <algorithm>
#include <cstring>

#include "lmr-adapters/common/udp_thread.hpp"
#include "lmr-adapters/dmr/peer.hpp"

namespace lmr::dmr {
namespace {

/// A port of the system's choice, which only this machine can reach if the server is on it.
Endpoint local_end_for(const Endpoint& server) {
  const std::string text = server.text();
  if (!text.starts_with("127.") && !text.starts_with("[::1]")) return Endpoint::any_for(server);
  sockaddr_storage address{};
  std::memcpy(&address, server.data(), server.size());
  static_assert(offsetof(sockaddr_in, sin_port) == offsetof(sockaddr_in6, sin6_port));
  std::memset(reinterpret_cast<char*>(&address) + offsetof(sockaddr_in, sin_port), 0,
              sizeof(in_port_t));
  return Endpoint(address);
}

class Instance {
 public:
  Instance(const lmr_host& host, Options options)
      : host_(host),
        peer_({.host = host,
               .options = std::move(options),
               .to_master = [this](Bytes datagram) { send(master_, datagram); },
               .to_vocoder = [this](Bytes datagram) { send(vocoder_, datagram); }},
              std::random_device{}()),
        thread_(host) {}

  ~Instance() {
    if (started_) thread_.call([this](Time now) { peer_.leave(now); });
  }

  int start() noexcept {
    try {
      open(master_, peer_.options().master, &Peer::from_master);
      if (const auto& vocoder = peer_.options().vocoder) {
        open(vocoder_, *vocoder, &Peer::from_vocoder);
      }
      thread_.start([this](Time now) { return peer_.advance(now); });
      started_ = true;
      return 0;
    } catch (const std::exception& error) {
      host_.problem(&host_, 0, error.what());
      return -1;
    }
  }

  void indicate(const lmr_indication& indication) noexcept {
    // An older gateway's indication is shorter.
    lmr_indication whole{};
    std::memcpy(&whole, &indication, std::min<std::size_t>(indication.size, sizeof whole));
    thread_.call([&](Time now) { peer_.indicate(whole, now); });
  }

  std::uint32_t capabilities() const noexcept {
    std::uint32_t bits = LMR_CAN_TALKER_ID | LMR_CAN_SIGNAL_OPEN;
    for (const Trigger& trigger : peer_.options().triggers) {
      if (trigger.request != LMR_EVENT_PTT) bits |= LMR_CAN_CANCEL;
    }
    if (!peer_.options().private_numbers.empty()) bits |= LMR_CAN_PRIVATE_CALL;
    return bits;
  }

 private:
  struct Server {
    Endpoint address;
    std::size_t socket = 0;
    std::error_code error;
  };

  void open(Server& server, const Endpoint& address, void (Peer::*receive)(Bytes, Time)) {
    server.address = address;
    server.socket =
        thread_.open(local_end_for(address),
                     [this, address, receive](Bytes datagram, const Endpoint& from, Time now) {
                       if (from == address) (peer_.*receive)(datagram, now);
                     });
  }

  void send(Server& server, Bytes datagram) {
    const std::error_code error = thread_.send(server.socket, datagram, server.address);
    if (error && error != server.error) {
      const auto text =
          fmt::format("cannot send to {}: {}", server.address.text(), error.message());
      host_.log(&host_, LMR_LOG_WARNING, text.c_str());
    }
    server.error = error;
  }

  const lmr_host& host_;
  Server master_;
  Server vocoder_;
  bool started_ = false;
  Peer peer_;
  UdpThread thread_;
};

void* create_dmr(const lmr_host* host) noexcept {
  try {
    auto options = read_options(*host);
    return options ? new Instance(*host, std::move(*options)) : nullptr;
  } catch (const std::exception& error) {
    host->problem(host, 0, error.what());
    return nullptr;
  }
}

Instance& instance_at(void* instance) {
  return *static_cast<Instance*>(instance);
}

}  // namespace
}  // namespace lmr::dmr

const lmr_plugin lmr_plugin_descriptor = {
    .version = LMR_ADAPTER_VERSION,
    .size = sizeof(lmr_plugin),
    .keys = lmr::dmr::option_keys.data(),
    .create = lmr::dmr::create_dmr,
    .capabilities = [](void* self) { return lmr::dmr::instance_at(self).capabilities(); },
    .start = [](void* self) { return lmr::dmr::instance_at(self).start(); },
    .indicate =
        [](void* self, const lmr_indication* indication) {
          lmr::dmr::instance_at(self).indicate(*indication);
        },
    .destroy = [](void* self) { delete &lmr::dmr::instance_at(self); },
};
