#include "iwf/sip/shortcut.hpp"

#include <sofia-sip/su.h>

#include <utility>

namespace iwf::sip {
namespace {

thread_local Shortcut::Watch* shortcut_watch = nullptr;

}  // namespace

bool Shortcut::send(std::string_view datagram) const {
  return socket_ >= 0 && sendto(socket_, datagram.data(), datagram.size(), MSG_DONTWAIT,
                                remote_.get(), remote_.size) == std::ssize(datagram);
}

Shortcut::Watch::Watch(Shortcut& shortcut, bool gone) : shortcut_(shortcut), gone_(gone) {
  shortcut_watch = this;
}

Shortcut::Watch::~Watch() {
  shortcut_watch = nullptr;
}

bool Shortcut::Watch::sees(int socket, const su_sockaddr_t* remote, socklen_t size) {
  shortcut_.socket_ = socket;
  shortcut_.remote_ = SocketAddress::copy(&remote->su_sa, size);
  return std::exchange(gone_, false);
}

// Takes the place of Sofia's function, by which it writes to any socket. Only a datagram has an
// address.
extern "C" issize_t su_vsend(su_socket_t socket, const su_iovec_t iov[], isize_t len, int flags,
                             const su_sockaddr_t* su, socklen_t sulen) {
  if (shortcut_watch && su && shortcut_watch->sees(socket, su, sulen)) {
    std::size_t total = 0;
    for (isize_t at = 0; at < len; ++at) total += iov[at].siv_len;
    return static_cast<issize_t>(total);
  }
  const msghdr message{const_cast<su_sockaddr_t*>(su), sulen,
                       reinterpret_cast<iovec*>(const_cast<su_iovec_t*>(iov)),
                       static_cast<std::size_t>(len)};
  return static_cast<issize_t>(sendmsg(socket, &message, flags));
}

}  // namespace iwf::sip
