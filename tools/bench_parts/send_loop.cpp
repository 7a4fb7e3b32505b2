// The least that a media relay can do: it sends each datagram on, from one socket per listener.
// Usage: send-loop PORT LISTENER_PORT...   All are on loopback. It ends after 10 idle minutes.
#include <netinet/in.h>
#include <sys/socket.h>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <vector>

namespace {

struct Outlet {
  int socket;
  sockaddr_in address;

  explicit Outlet(const char* port)
      : socket(::socket(AF_INET, SOCK_DGRAM, 0)),
        address{AF_INET,
                htons(static_cast<in_port_t>(std::strtoul(port, nullptr, 10))),
                {htonl(INADDR_LOOPBACK)}} {}
  const sockaddr* name() const { return reinterpret_cast<const sockaddr*>(&address); }
};

}  // namespace

int main(int count, char** words) {
  if (count < 3) return 2;
  const Outlet in(words[1]);
  const std::vector<Outlet> listeners(words + 2, words + count);
  const timeval patience{600, 0};
  if (setsockopt(in.socket, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience) != 0 ||
      bind(in.socket, in.name(), sizeof in.address) != 0) {
    std::perror("send-loop");
    return 1;
  }
  std::array<char, 2048> packet{};
  for (ssize_t size = 0; (size = recv(in.socket, packet.data(), packet.size(), 0)) >= 0;) {
    for (const Outlet& out : listeners) {
      sendto(out.socket, packet.data(), size, 0, out.name(), sizeof out.address);
    }
  }
}
