#include "mcptt/sdp.hpp"

#include "tests/core/support.hpp"

namespace mcptt::test {

TEST_CASE("when SDP is read then each line goes to its session or its stream") {
  const auto sdp =
      must(parse_sdp(sdp_with("a=recvonly\nm=audio  4000/2 RTP/AVP 97 8\ni=speech\r"
                              "c=IN IP6 2001:db8::1\r\nb=AS:38\r\n\r\na=ptime:20\r\n"
                              "m=application 0 udp MCPTT")));
  CHECK(sdp == Sdp{7,
                   8,
                   "192.0.2.1",
                   {"recvonly"},
                   {{"audio", 4000, "RTP/AVP", {"97", "8"}, "speech", "2001:db8::1", {"ptime:20"}},
                    {"application", 0, "udp", {"MCPTT"}}}});
  CHECK(to_text(sdp) ==
        "v=0\r\no=- 7 8 IN IP4 192.0.2.1\r\ns=-\r\nc=IN IP4 192.0.2.1\r\nt=0 0\r\na=recvonly\r\n"
        "m=audio 4000 RTP/AVP 97 8\r\ni=speech\r\nc=IN IP6 2001:db8::1\r\na=ptime:20\r\n"
        "m=application 0 udp MCPTT\r\n");
}

TEST_CASE("when an SDP line is malformed then it is quoted in the error") {
  for (const auto* line :
       {R"(m=application 5000 udp "MCPTT")", "m=audio 65536 RTP/AVP 97", "m=audio 4000 RTP/AVP",
        "m=audio x RTP/AVP 97", "c=IN IP4", "o=-", "a", "text"}) {
    const auto cause = std::string("malformed SDP line: ") + line;
    CHECK(fault_of(parse_sdp(sdp_with(line))) == cause);
  }
  CHECK_REFUSED(parse_sdp(sdp_with(std::string("a=x\0y", 5))), R"(a=x\x00y)");
}

TEST_CASE("when SDP lacks its version or an address, or has too many streams, then it is refused") {
  CHECK_REFUSED(parse_sdp(""), "v=0");
  CHECK_REFUSED(parse_sdp("v=1\r\n"), "v=0");
  CHECK_REFUSED(parse_sdp("v=0\r\nm=audio 4000 RTP/AVP 97\r\n"), "no c= line for its audio");
  CHECK(parse_sdp("v=0\r\nm=audio 0 RTP/AVP 97\r\n"));
  std::string streams;
  for (int count = 0; count < 17; ++count) streams += "m=audio 0 RTP/AVP 97\r\n";
  CHECK_REFUSED(parse_sdp(sdp_with(streams)), "more than 16 streams");
}

}  // namespace mcptt::test
