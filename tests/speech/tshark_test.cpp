#include <fmt/core.h>

#include <cstdio>
#include <memory>

#include "tests/speech/frames.hpp"

namespace iwf::speech::test {
namespace {

using Lines = std::vector<std::string>;

/// A pcap file of raw IP, in network byte order.
Bytes capture_of(const std::vector<Bytes>& datagrams) {
  Bytes file;
  const auto add = [&](std::initializer_list<std::size_t> words) {
    for (const auto word : words) {
      for (int i = 24; i >= 0; i -= 8) file.push_back(static_cast<std::uint8_t>(word >> i));
    }
  };
  add({0xA1B2C3D4, 0x00020004, 0, 0, 65535, 101});
  for (const auto& datagram : datagrams) {
    const auto size = 28 + datagram.size();
    add({0, 0, size, size});
    add({0x45000000 | size, 0, 0x40110000, 0x7F000001, 0x7F000001});
    add({5004 << 16 | 5004, (size - 20) << 16});
    file.insert(file.end(), datagram.begin(), datagram.end());
  }
  return file;
}

/// A line for each datagram: the fields, then what tshark finds malformed.
Lines dissect(const std::vector<Bytes>& datagrams, const std::string& options,
              const Lines& fields) {
  using File = std::unique_ptr<FILE, int (*)(FILE*)>;
  const File file(std::tmpfile(), std::fclose);
  REQUIRE(file.get() != nullptr);
  const auto capture = capture_of(datagrams);
  REQUIRE(std::fwrite(capture.data(), 1, capture.size(), file.get()) == capture.size());
  std::rewind(file.get());

  auto command = fmt::format("timeout 120 tshark -n -r /dev/fd/{} {} -T fields -E 'separator=|'",
                             fileno(file.get()), options);
  for (const auto& field : fields) command += " -e " + field;
  File output(popen((command + " -e _ws.malformed").c_str(), "r"), pclose);
  REQUIRE(output.get() != nullptr);
  Lines lines;
  for (std::array<char, 4096> line{}; std::fgets(line.data(), 4096, output.get()) != nullptr;) {
    lines.emplace_back(line.data()).pop_back();
  }
  REQUIRE(pclose(output.release()) == 0);
  REQUIRE(lines.size() == datagrams.size());
  return lines;
}

TEST_CASE("when tshark reads our speech in either packing then it finds what we meant") {
  std::mt19937 random(1);
  for (const bool octet_aligned : {false, true}) {
    std::vector<Bytes> packets;
    packets.reserve(frame_types.size() + 1);
    for (const auto type : frame_types) {
      packets.push_back(rtp_packet({97, type == 0, type, 320U * type, 0xCAFE0001},
                                   packed(std::vector{random_frame(type, random)}, octet_aligned)));
    }
    std::vector mix{random_frame(8, random), random_frame(9, random), AmrFrame{},
                    random_frame(2, random)};
    mix.back().good = false;
    packets.push_back(rtp_packet({97, false, 65535, UINT32_MAX, 1}, packed(mix, octet_aligned)));

    const auto lines =
        dissect(packets,
                fmt::format("-d udp.port==5004,rtp -d rtp.pt==97,amr -o 'amr.mode:Wideband AMR' "
                            "-o 'amr.encoding.version:RFC 3267 {}'",
                            octet_aligned ? "octet aligned" : "BW-efficient"),
                {"rtp.p_type", "rtp.marker", "rtp.seq", "rtp.timestamp", "rtp.ssrc", "amr.wb.cmr",
                 "amr.toc.f", "amr.wb.toc.ft", "amr.toc.q", "_ws.expert.message"});
    for (std::size_t i = 0; i < frame_types.size(); ++i) {
      const int type = frame_types[i];
      CHECK(lines[i] ==
            fmt::format("97|{0:d}|{1}|{2}|0xcafe0001|15|0|{1}|1||", type == 0, type, 320 * type));
    }
    CHECK(lines.back() == "97|0|65535|4294967295|0x00000001|15|1,1,1,0|8,9,15,2|1,1,1,0||");
  }
}

TEST_CASE("when tshark reads our reports then it finds what we meant") {
  const std::chrono::system_clock::time_point wall{1'000'000'000s + 500ms};
  RtpReporter peer;
  RtpReporter ours;
  for (std::uint16_t i = 0; i < 16; ++i) {
    const RtpHeader theirs{97, false, static_cast<std::uint16_t>(65530 + i), 320U * i, 0xB};
    peer.sent(theirs, 33, start + i * 20ms);
    if (i % 4 != 1) ours.received(theirs, start + i * 20ms + (i == 15 ? 10ms : 0ms));
    ours.sent({97, false, i, 320U * i, 0xA}, 33, start + i * 20ms);
  }
  REQUIRE(ours.take_report(peer.report(0xB, "peer", start + 1s, wall), start + 1s));

  const auto lines =
      dissect({ours.report(0xA, "iwf@example", start + 1500ms, wall),
               RtpReporter().report(0xC, "ab", start, wall, true),
               RtpReporter().report(0xC, std::string(300, 'x'), start, wall)},
              "-d udp.port==5004,rtcp",
              {"rtcp.pt", "rtcp.senderssrc", "rtcp.timestamp.ntp.msw", "rtcp.timestamp.ntp.lsw",
               "rtcp.timestamp.rtp", "rtcp.sender.packetcount", "rtcp.sender.octetcount",
               "rtcp.ssrc.identifier", "rtcp.ssrc.fraction", "rtcp.ssrc.cum_nr",
               "rtcp.ssrc.ext_high", "rtcp.ssrc.jitter", "rtcp.ssrc.lsr", "rtcp.ssrc.dlsr",
               "rtcp.sdes.text", "rtcp.length_check", "_ws.expert.message"});
  CHECK(lines[0] == fmt::format("200,202|0x0000000a|3208988800|2147483648|24000|16|528|"
                                "0x0000000b,0x0000000a|64|4|65545|10|{}|32768|iwf@example|1||",
                                3208988800U << 16 | 0x8000));
  CHECK(lines[1] == "201,202,203|0x0000000c||||||0x0000000c,0x0000000c|||||||ab|1||");
  CHECK(lines[2] == "201,202|0x0000000c||||||0x0000000c|||||||" + std::string(255, 'x') + "|1||");
}

}  // namespace
}  // namespace iwf::speech::test
