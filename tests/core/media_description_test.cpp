#include "mcptt/media_description.hpp"

#include "tests/core/support.hpp"

namespace mcptt::test {

namespace {

const std::string amr_stream = "m=audio 4000 RTP/AVP 96\na=rtpmap:96 AMR-WB/16000\n";
const MediaDescription our_end{{"192.0.2.9", 20000, 20001, 96}, FloorStream{"192.0.2.9", 20002}};

Result<MediaDescription> media_of(const std::string& streams,
                                  const SpeechStream* offered = nullptr) {
  return read_media(must(parse_sdp(sdp_with(streams))), offered);
}

/// The media and port of each stream that we write over a layout.
std::string written_over(const std::string& streams, const MediaDescription& ours = our_end) {
  const auto layout = must(parse_sdp(sdp_with(streams)));
  std::string outline;
  for (const auto& stream : write_media(ours, &layout).streams) {
    outline += stream.media + ' ' + std::to_string(stream.port) + ';';
  }
  return outline;
}

}  // namespace

TEST_CASE("when we offer then there is AMR-WB speech and a floor-control line") {
  auto ours = our_end;
  ours.floor->options = {.queueing = true, .priority = 5, .implicit_request = true};
  CHECK(to_text(write_media(ours))
            .ends_with("c=IN IP4 192.0.2.9\r\nt=0 0\r\nm=audio 20000 RTP/AVP 96\r\ni=speech\r\n"
                       "a=rtpmap:96 AMR-WB/16000\r\na=fmtp:96 "
                       "octet-align=0\r\na=ptime:20\r\na=maxptime:240\r\n"
                       "a=sendrecv\r\nm=application 20002 udp MCPTT\r\n"
                       "a=fmtp:MCPTT mc_queueing;mc_priority=5;mc_implicit_request\r\n"));
}

TEST_CASE("when an offer lists several formats then the first usable AMR-WB is taken") {
  const auto media = must(
      media_of("m=audio 4000 RTP/AVP 8 96 97 98\nc=IN IP4 192.0.2.2\na=rtpmap:96 AMR/8000\n"
               "a=rtpmap:97 AMR-WB/16000\na=fmtp:97 crc=1\na=rtpmap:98 amr-wb/16000/1\n"
               "a=fmtp:98 Octet-Align=1; mode-set=0,2, 8; crc=0\na=rtcp:4100 IN IP4 192.0.2.2\n"));
  CHECK(media == MediaDescription{{"192.0.2.2", 4000, 4100, 98, true, 0x105}});
  CHECK(must(media_of(amr_stream + "a=rtcp:junk\n")).speech.rtcp_port == 4001);
}

TEST_CASE("when no stream can carry our speech then the SDP is refused") {
  for (const auto& streams : std::vector<std::string>{
           "", "m=audio 4000 RTP/AVP 96\n", "m=audio 0 RTP/AVP 96\na=rtpmap:96 AMR-WB/16000\n",
           "m=audio 4000 RTP/SAVP 96\na=rtpmap:96 AMR-WB/16000\n",
           "m=audio 4000 RTP/AVP 96\na=rtpmap:96 AMR-WB/16000/2\n",
           "m=audio 4000 RTP/AVP 128\na=rtpmap:128 AMR-WB/16000\n",
           amr_stream + "a=fmtp:96 interleaving=4\n", amr_stream + "a=fmtp:96 robust-sorting=1\n",
           amr_stream + "a=fmtp:96 mode-set=9\n"}) {
    CHECK_REFUSED(media_of(streams), "no usable AMR-WB");
  }
}

TEST_CASE("when an answer leaves out rtpmap and fmtp then the offer's meaning holds") {
  const SpeechStream offered{.payload_type = 96, .octet_aligned = true, .modes = 4};
  const auto speech = must(media_of("m=audio 4000 RTP/AVP 96\n", &offered)).speech;
  CHECK(speech.octet_aligned);
  CHECK(speech.modes == 4);
  CHECK_FALSE(media_of("m=audio 4000 RTP/AVP 97\n", &offered));
}

TEST_CASE("when a direction is given then the stream's beats the session's, and 0.0.0.0 holds") {
  CHECK_FALSE(must(media_of("a=recvonly\n" + amr_stream)).speech.sends);
  const auto speech = must(media_of("a=recvonly\n" + amr_stream + "a=sendonly\n")).speech;
  CHECK(speech.sends);
  CHECK_FALSE(speech.receives);
  CHECK_FALSE(must(media_of(amr_stream + "c=IN IP4 0.0.0.0\n")).speech.receives);
}

TEST_CASE("when floor options use either separator then all are read") {
  const auto media = must(media_of(
      amr_stream +
      "m=application 5000 UDP MCPTT\na=fmtp:MCPTT "
      "mc_queueing:mc_priority=255; mc_granted;later=1:mc_ssrc=4294967295;mc_floor_ssrc=2\n"));
  CHECK(media.floor == FloorStream{"192.0.2.1", 5000, {true, 255, false, true, 0xFFFFFFFF, 2}});
  CHECK_FALSE(must(media_of(amr_stream + "m=application 0 udp MCPTT\n")).floor);
  CHECK_FALSE(must(media_of(amr_stream + "m=application 5000 udp BFCP\n")).floor);
}

TEST_CASE("when we write over a layout then streams keep their places and unused ones get port 0") {
  const std::string floor = "m=application 5000 udp MCPTT\n";
  const std::string refused_floor = "m=application 0 udp MCPTT\n";
  CHECK(written_over(floor + "m=video 6000 RTP/AVP 31\n" + amr_stream + amr_stream) ==
        "application 20002;video 0;audio 20000;audio 0;");
  CHECK(written_over(amr_stream + floor, {our_end.speech}) == "audio 20000;application 0;");
  CHECK(written_over("m=audio 3000 RTP/AVP 96\n" + amr_stream, {our_end.speech}) ==
        "audio 0;audio 20000;");
  CHECK(written_over("m=audio 3000 RTP/AVP 96\n") == "audio 20000;application 20002;");
  CHECK(written_over(amr_stream + refused_floor) == "audio 20000;application 20002;");
  CHECK(written_over(refused_floor + amr_stream + floor) ==
        "application 0;audio 20000;application 20002;");
}

}  // namespace mcptt::test
