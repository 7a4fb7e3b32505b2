#include "iwf/sip/shedder.hpp"

#include <doctest/doctest.h>

#include <array>

#include "iwf/loop/socket.hpp"

namespace iwf::sip {
namespace {

std::string shed_invite(const std::string& to_suffix = {}, const std::string& body = {}) {
  return "INVITE sip:a@b SIP/2.0\r\nVia: SIP/2.0/UDP c;branch=z9hG4bKx\r\nf: <sip:c@d>;tag=1\r\n"
         "To: <sip:a@b>" +
         to_suffix + "\r\nCall-ID: Q\r\nCSeq: 1 INVITE\r\nSubject: s\r\n\r\n" + body;
}

}  // namespace

TEST_CASE("when an INVITE is shed then it gets 500, unless it may be a call for help") {
  Shedder shedder;
  shedder.spare("mcpttp.15");
  CHECK(
      shedder.refusal_of(shed_invite())
          .value()
          .starts_with(
              "SIP/2.0 500 Server Internal Error\r\nVia: SIP/2.0/UDP c;branch=z9hG4bKx\r\n"
              "f: <sip:c@d>;tag=1\r\nTo: <sip:a@b>;tag=overload\r\nCall-ID: Q\r\nCSeq: 1 INVITE\r\n"
              "Retry-After: "));
  for (const auto& spared :
       {shed_invite({}, "<m:emergency-ind>"), shed_invite("\r\nResource-Priority: MCPTTP.15"),
        shed_invite(";tag=2"), shed_invite("\r\n ;tag=2"), shed_invite().substr(0, 60),
        "MESSAGE" + shed_invite().substr(6)}) {
    CHECK(!shedder.refusal_of(spared));
  }
}

TEST_CASE("when the socket is crowded then what stands before an emergency is refused") {
  struct Counted final : Events {
    void publish(const Event& /*event*/) override { ++count; }
    int count = 0;
  } events;
  const auto gateway = bind_socket({"127.0.0.1", 0}, SOCK_DGRAM);
  const auto peer = bind_socket({"127.0.0.1", 0}, SOCK_DGRAM);
  const int room = 32'768;
  setsockopt(gateway->get(), SOL_SOCKET, SO_RCVBUF, &room, sizeof room);
  SocketAddress to;
  REQUIRE(getsockname(gateway->get(), to.get(), &to.size) == 0);
  const auto post = [&](const std::string& text) {
    sendto(peer->get(), text.data(), text.size(), 0, to.get(), to.size);
  };
  const auto next = [](const Descriptor& socket) {
    std::array<char, 2048> buffer{};
    recv(socket.get(), buffer.data(), buffer.size() - 1, 0);
    return std::string(buffer.data());
  };

  Shedder shedder;
  post(shed_invite());
  shedder.sift(gateway->get(), Time() + 1h, events);
  CHECK(next(*peer).empty());
  post(shed_invite({}, "emergency-ind"));
  for (int count = 0; count < 200; ++count) post(shed_invite());
  shedder.sift(gateway->get(), Time() + 1h, events);
  CHECK(next(*peer).starts_with("SIP/2.0 500 "));
  CHECK(next(*gateway).ends_with("emergency-ind"));
  CHECK(events.count == 1);
}

}  // namespace iwf::sip
