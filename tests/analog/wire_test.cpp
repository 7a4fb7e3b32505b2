#include "lmr-adapters/analog/rtp.hpp"
#include "lmr-adapters/analog/usrp.hpp"
#include "tests/analog/site.hpp"

namespace lmr::analog::test {
namespace {

Datagram rtp_packet(std::uint16_t sequence, std::size_t size = 160, std::uint8_t type = 0) {
  Datagram packet{0x80, type};
  append_big_endian(packet, sequence, 2);
  packet.resize(12);
  packet.resize(12 + size, 0x90);
  return packet;
}

Datagram usrp_packet(std::size_t type_at, std::uint8_t type, std::size_t size) {
  Datagram packet = Usrp(false).write({}, {});
  packet.at(type_at) = type;
  packet.resize(32 + size);
  return packet;
}

}  // namespace

TEST_CASE("when G.711 codes are expanded then they give the standard's values, and come back") {
  CHECK(expand(Law::mu, 0xFF) == 0);
  CHECK(expand(Law::mu, 0x80) == 32124);
  CHECK(expand(Law::mu, 0x00) == -32124);
  CHECK(expand(Law::a, 0xD5) == 8);
  CHECK(expand(Law::a, 0xAA) == 32256);
  CHECK(expand(Law::a, 0x2A) == -32256);
  CHECK(compress(Law::mu, -32768) == 0x00);
  for (int code = 0; code < 256; ++code) {
    for (const Law law : {Law::mu, Law::a}) {
      const auto sample = expand(law, static_cast<std::uint8_t>(code));
      CHECK(expand(law, compress(law, sample)) == sample);
    }
  }
}

TEST_CASE("when an RTP packet has sources, an extension and padding then its audio is found") {
  Datagram packet = rtp_packet(1, 4 + 8 + 80 + 3);
  packet[0] = 0xB1;
  packet[18] = 0;
  packet[19] = 1;
  packet.back() = 3;
  CHECK(Rtp(Law::mu, 1).read(packet, {}).audio == Samples(80, expand(Law::mu, 0x90)));
  packet[19] = 200;
  CHECK(Rtp(Law::mu, 1).read(packet, {}).fault == "it is shorter than its RTP header says");
}

TEST_CASE("when RTP packets are lost, late or doubled then the audio keeps its time") {
  Rtp rtp(Law::mu, 1);
  const auto length = [&](std::uint16_t sequence, Duration at = 0ms) {
    return rtp.read(rtp_packet(sequence), Time() + at).audio.size();
  };
  CHECK(length(65535) == 160);
  CHECK(length(65535) == 0);
  CHECK(length(1) == 320);
  CHECK(length(0) == 0);
  CHECK(length(9000) == 160);
  CHECK(length(8990, 1s) == 160);
}

TEST_CASE("when RTP is written then a pause shows in the marker and the timestamp") {
  Rtp rtp(Law::a, 1);
  const auto first = rtp.write({}, Time());
  const auto second = rtp.write({}, Time() + 20ms);
  CHECK(rtp.write_end().empty());
  const auto third = rtp.write({}, Time() + 1020ms);
  const auto stamp = [](Bytes packet) { return big_endian(packet.subspan(4, 4)); };
  CHECK(std::vector{first[1], second[1], third[1]} == Datagram{0x88, 0x08, 0x88});
  CHECK(stamp(second) - stamp(first) == 160);
  CHECK(stamp(third) - stamp(second) == 8000);
}

TEST_CASE("when RTP comes in packets of 30 ms then no sample is lost") {
  Site site(Keys{{"protocol", "rtp"}});
  const Samples audio = start_id() + silence(40) + hum(510);
  for (std::size_t at = 0; at < audio.size(); at += 240) {
    Datagram packet = rtp_packet(static_cast<std::uint16_t>(at / 240), 0);
    for (std::size_t i = at; i < std::min(at + 240, audio.size()); ++i) {
      packet.push_back(compress(Law::mu, audio[i]));
    }
    site.deliver(packet);
    site.wait(30ms);
  }
  site.wait(1s);
  CHECK(site.events == Lines{"ptt 4660", "release 4660"});
  CHECK(sound_in(site.speech) == 510);
}

TEST_CASE("when RTP carries no G.711 then it keys nothing, and only a wrong codec is logged") {
  Site site(Keys{{"protocol", "rtp"}});
  site.deliver({});
  site.deliver(rtp_packet(1, 1, 13));
  site.deliver(rtp_packet(2, 20, 200));
  CHECK(site.log.empty());
  site.deliver(rtp_packet(3, 20, 18));
  site.wait(1s);
  CHECK(site.logged("its payload type, 18, is not G.711"));
  CHECK(site.events.empty());
}

TEST_CASE("when a USRP type comes in either byte order then it is understood") {
  for (const std::size_t at : {20, 23}) {
    Usrp usrp(false);
    CHECK(usrp.read(usrp_packet(at, 6, 160), {}).audio == Samples(160, -32124));
    CHECK_FALSE(usrp.read(usrp_packet(at, 3, 0), {}).end);
    CHECK(usrp.read(usrp_packet(at, 2, 320), {}).audio.empty());
    CHECK(usrp.read(usrp_packet(at, 5, 80), {}).fault.starts_with("ADPCM"));
  }
}

TEST_CASE("when a USRP header is uninitialised then only a lenient reader takes the audio") {
  Datagram packet = usrp_packet(21, 0x7F, 320);
  packet[15] = 0;
  CHECK(Usrp(false).read(packet, {}).fault.starts_with("its type is unknown"));
  const Arrival arrival = Usrp(true).read(packet, {});
  CHECK(arrival.keyed);
  CHECK(arrival.audio.size() == 160);
}

TEST_CASE("when a USRP text packet names the talker then the over is that radio's") {
  Site site;
  Datagram packet = usrp_packet(20, 2, 320);
  packet[32] = 8;
  packet[34] = 0x10;
  site.deliver(packet);
  site.play(hum(400));
  site.deliver(packet);
  site.over(hum(400));
  site.over(hum(100));
  CHECK(site.events == Lines{"ptt 1048576", "release 1048576", "ptt 0", "release 0"});
  CHECK(sound_in(site.speech) == 900);
}

TEST_CASE("when packets come from elsewhere then they are dropped, and seldom logged") {
  for (const bool any_port : {false, true}) {
    Site site(Keys{{"any_source_port", any_port ? "true" : "false"}});
    for (const char* const source : {"127.0.0.2:34001", "127.0.0.1:9"}) {
      CHECK(site.events.empty());
      for (const Frame& frame : frames_of(alarm() + silence(20))) {
        site.channel.receive(Usrp(false).write(frame, {}), Endpoint::parse(source).value(),
                             site.now);
      }
    }
    CHECK(site.events.size() == (any_port ? 1 : 0));
    CHECK(site.log.size() == (any_port ? 2 : 1));
    CHECK(site.logged("127.0.0.2:34001 is dropped"));
  }
}

TEST_CASE("when packets bounce then the link is down until they stop, or remote is heard") {
  Site site;
  site.channel.bounced(std::make_error_code(std::errc::connection_refused));
  site.wait(1min);
  CHECK(site.links == Lines{"up", "down"});
  site.unkey();
  site.send_error = std::make_error_code(std::errc::network_unreachable);
  site.talker();
  site.wait(10s);
  CHECK(site.links == Lines{"up", "down", "up", "down"});
  site.send_error = {};
  site.wait(6s);
  CHECK(site.links.back() == "up");
}

TEST_CASE("when nothing comes for link_timeout then the link is down until a ping") {
  Site site(Keys{{"link_timeout", "30s"}});
  site.wait(29s);
  CHECK(site.links == Lines{"up"});
  site.wait(1min);
  site.deliver(usrp_packet(20, 3, 0));
  CHECK(site.links == Lines{"up", "down", "up"});
}

}  // namespace lmr::analog::test
