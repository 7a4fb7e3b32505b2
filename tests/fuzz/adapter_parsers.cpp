#include "lmr-adapters/dmr/peer.hpp"
#include "lmr-adapters/sim/protocol.hpp"
#include "tests/fuzz/parser.hpp"

namespace iwf::fuzz {
namespace {

void sim_line(std::string_view input) {
  const auto errors = lmr::sim::read_line(input, [](const lmr_event& event) {
    require(event.kind != LMR_EVENT_VOICE || event.pcm != nullptr);
  });
  require(errors.empty() || errors.back() == '\n');
}

/// Datagrams from the master, each behind a byte of length and one of delay, to a whole adapter.
void dmr_master(std::string_view input) {
  lmr_host host{.size = sizeof host};
  host.log = [](const lmr_host*, std::uint32_t, const char*) {};
  host.link = [](const lmr_host*, std::uint32_t, const char*) {};
  host.event = [](const lmr_host*, const lmr_event* event) {
    require(event->kind != LMR_EVENT_VOICE || event->pcm != nullptr);
  };
  const lmr::dmr::Options options{.repeater_id = 1,
                                  .triggers = {{LMR_EVENT_PTT, 2}, {LMR_EVENT_CANCEL_ALERT, 1}}};
  lmr::dmr::Peer peer({host, options, [](lmr::Bytes) {}}, 1);
  lmr::Time now{};
  for (auto rest = bytes_of(input); rest.size() >= 2;) {
    const auto datagram = rest.subspan(2, std::min<std::size_t>(rest[0], rest.size() - 2));
    now += lmr::Duration(10 * rest[1]);
    peer.from_master(datagram, now);
    require(peer.advance(now) > now);
    rest = rest.subspan(2 + datagram.size());
  }
}

std::vector<Parser> dmr_parsers() {
  using namespace lmr::dmr;
  const auto framed = [](const Datagram& datagram) {
    return std::string{static_cast<char>(datagram.size()), 6} + text_of(datagram);
  };
  const auto packet = [&](std::optional<DataType> type, unsigned phase, const Burst& burst) {
    return framed(write_traffic({0, 1001, 101, 1, 1, false, type, phase, 7, burst}));
  };
  const LinkControl lc{.options = LinkControl::emergency, .destination = 101, .source = 1001};
  std::string call = packet(DataType::header, 0, write_lc_burst(lc, DataType::header, 1));
  for (unsigned phase = 0; phase < superframe_bursts; ++phase) {
    call += packet({}, phase, write_voice({}, phase, lc, 1));
  }
  call += packet(DataType::terminator, 0, write_lc_burst(lc, DataType::terminator, 1));
  const std::string ack = framed(write_command("RPTACK", 1));
  const std::string login = ack + framed(write_command("RPTACK", 99)) + ack + ack;
  const std::string alarm = packet(DataType::csbk, 0, write_csbk({Csbk::alarm}, 1));
  return {{"dmr-master", {call, login + alarm + framed(write_command("MSTCL", 1))}, dmr_master},
          {"dmr-vocoder",
           {text_of(write_chip_frame(Pcm{})), text_of(write_chip_frame(Ambe{})),
            text_of(write_chip_rate())},
           [](std::string_view input) { read_chip(bytes_of(input)); }},
          {"dmr-triggers", {"priority 2, talkgroup 9101 for 101"}, [](std::string_view input) {
             const auto triggers = read_triggers(input, LMR_EVENT_PTT);
             require(!triggers || !triggers->empty());
           }}};
}

}  // namespace

std::vector<Parser> adapter_parsers() {
  const std::string start = R"({"radio":1,"talkgroup":2,"event":)";
  auto parsers = dmr_parsers();
  parsers.push_back(
      {"sim",
       {start + R"("ptt","priority":"emergency","alert":true,"latitude":1.5,"longitude":-2})",
        start + R"("voice","pcm":")" + std::string(427, 'A') + R"(="})"},
       sim_line});
  return parsers;
}

}  // namespace iwf::fuzz
