#pragma once

#include <lmr/adapter.h>

#include <chrono>
#include <memory>
#include <string_view>

namespace lmr::sim {

/// The listener and its clients, on a thread of their own.
class Server {
 public:
  /// Binds nothing. Throws std::invalid_argument unless `listen` is an IP address and a port.
  Server(const lmr_host& host, std::string_view listen);
  /// Gives the clients a moment to read what they are owed.
  ~Server();

  /// Throws std::runtime_error if the address cannot be bound.
  void start();
  /// Sends to every client, and to later ones too while it is a priority or an alert that stands.
  /// Waits for the server's thread if that is behind, never for a client.
  void broadcast(const lmr_indication& indication);
  /// After the delay, tells the clients and then the host that the talker's channel is open.
  void open_after(std::chrono::milliseconds delay, const lmr_indication& talker);

 private:
  class Client;
  struct Parts;

  std::unique_ptr<Parts> parts_;
};

}  // namespace lmr::sim
