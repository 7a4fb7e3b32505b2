#include <doctest/doctest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>

#include "lmr-adapters/dmr/homebrew.hpp"

namespace lmr::dmr::test {
namespace {

using nlohmann::json;

json vectors(const char* name) {
  const char* const folder = std::getenv("IWF_REFERENCE_DIR");  // NOLINT(concurrency-mt-unsafe)
  if (!folder || !std::filesystem::is_directory(std::string(folder) + "/radio")) std::_Exit(77);
  return json::parse(std::ifstream(std::string(folder) + "/radio/vectors/" + name));
}

Datagram from_hex(const std::string& hex) {
  Datagram bytes;
  for (std::size_t at = 0; at < hex.size(); at += 2) {
    bytes.push_back(static_cast<std::uint8_t>(std::stoul(hex.substr(at, 2), nullptr, 16)));
  }
  return bytes;
}

Traffic traffic_of(const json& frame) {
  const Datagram datagram = from_hex(frame.at("hex"));
  const auto traffic = std::get<Traffic>(read_master(datagram));
  CHECK(traffic.sequence == frame.at("seq").get<unsigned>());
  CHECK(traffic.source == frame.at("src").get<unsigned>());
  CHECK(traffic.destination == frame.at("dst").get<unsigned>());
  CHECK(traffic.repeater == frame.at("repeater").get<unsigned>());
  CHECK(traffic.slot == frame.at("slot").get<unsigned>());
  CHECK(traffic.is_private == frame.at("private").get<bool>());
  CHECK(write_traffic(traffic) == datagram);
  return traffic;
}

void check_call(const json& frames, std::uint8_t options, std::uint32_t talkgroup) {
  const LinkControl lc{.options = options, .destination = talkgroup, .source = 1234567};
  const BurstSpeech silence{ambe_silence, ambe_silence, ambe_silence};
  EmbeddedReader reader;
  REQUIRE(frames.size() >= 7);
  for (const json& frame : frames) {
    INFO(frame.at("meaning").get<std::string>());
    const Traffic traffic = traffic_of(frame);
    if (traffic.type) {
      CHECK(read_lc_burst(traffic.burst, *traffic.type) == lc);
      CHECK(write_lc_burst(lc, *traffic.type, 1) == traffic.burst);
      continue;
    }
    CHECK(read_speech(traffic.burst) == silence);
    CHECK(reader.take(traffic.burst, traffic.phase) ==
          (traffic.phase == 4 ? std::optional(lc) : std::nullopt));
    CHECK(write_voice(silence, traffic.phase, lc, 1) == traffic.burst);
  }
}

}  // namespace

TEST_CASE("when other implementations' calls are read and written then every bit agrees") {
  const json direct = vectors("hbp_dmrd.json");
  check_call(direct.at("call_normal"), 0, 101);
  check_call(direct.at("call_emergency"), 0x80, 101);
  const json bridged = vectors("hbp_bridge_py.json");
  check_call(bridged.at("emergency_call_keeps_bit").at("frames"), 0x80, 202);
  check_call(bridged.at("header_dropped_loses_bit").at("frames"), 0x20, 202);
}

TEST_CASE("when other implementations' control blocks are read and written then every bit agrees") {
  const json direct = vectors("hbp_dmrd.json");
  const Csbk alarm{Csbk::alarm, 0x10, 1, 0, 101, 1234567};
  const std::map<std::string, Csbk> blocks{
      {"csbk_emergency_alarm", alarm},
      {"csbk_emergency_ack", {Csbk::acknowledge, 0x10, 0xA7, 0, 1234567, 7654321}},
      {"csbk_preamble", {0x3D, 0, 0x40, 1, 101, 1234567}}};
  for (const auto& block : blocks) {
    const Traffic traffic = traffic_of(direct.at(block.first).at(0));
    CHECK(read_csbk(traffic.burst) == block.second);
    CHECK(write_csbk(block.second, 1) == traffic.burst);
  }
  const json bridged = vectors("hbp_bridge_py.json");
  CHECK(read_csbk(traffic_of(bridged.at("alarm_csbk").at("frames").at(0)).burst) == alarm);
}

TEST_CASE("when another implementation's login is replayed then our packets are the same") {
  const json login = vectors("hbp_login.json");
  const auto frame = [&](int at) { return from_hex(login.at("frames").at(at).at("hex")); };
  const auto reply = [&](int at) { return std::get<Reply>(read_master(frame(at))); };
  constexpr std::uint32_t id = 310001;
  CHECK(write_command("RPTL", id) == frame(0));
  CHECK(write_key(id, reply(1).value, login.at("password").get<std::string>()) == frame(2));
  CHECK(reply(3).kind == Reply::Kind::ack);
  CHECK(write_command("RPTO", id, "TS2=101;") == frame(6));
  CHECK(write_command("RPTPING", id) == frame(8));
  CHECK(reply(9).kind == Reply::Kind::pong);
  CHECK(write_command("RPTCL", id) == frame(10));
  CHECK(reply(11).kind == Reply::Kind::nak);

  // The rest of the description is each peer's own.
  const Datagram ours = write_description(id, "N0CALL", 1, 3);
  const Datagram theirs = frame(4);
  REQUIRE(ours.size() == theirs.size());
  CHECK(std::equal(ours.begin(), ours.begin() + 16, theirs.begin()));
  CHECK(std::equal(ours.begin() + 36, ours.begin() + 58, theirs.begin() + 36));
  CHECK(ours[97] == theirs[97]);
}

}  // namespace lmr::dmr::test
