#include "lmr-adapters/analog/channel.hpp"
#include "lmr-adapters/analog/rtp.hpp"
#include "lmr-adapters/analog/usrp.hpp"
#include "lmr-adapters/dmr/peer.hpp"
#include "lmr-adapters/sim/protocol.hpp"
#include "tests/fuzz/parser.hpp"

namespace iwf::fuzz {
namespace {

void sim_line(std::string_view input) {
  const auto errors = lmr::sim::read_line(input, [](const lmr_event& event) {
    require(event.kind != LMR_EVENT_VOICE || event.pcm != nullptr);
    require(event.kind != LMR_EVENT_LOCATION || event.position != nullptr);
    require(event.talkgroup == 0 || event.target == 0);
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
    require(event->talkgroup == 0 || event->target == 0);
  };
  const lmr::dmr::Options options{.repeater_id = 1,
                                  .triggers = {{LMR_EVENT_PTT, 2}, {LMR_EVENT_CANCEL_ALERT, 1}},
                                  .private_numbers = {{100, 199}}};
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
  const LinkControl unit{.opcode = LinkControl::private_call, .destination = 150, .source = 1001};
  const std::string private_call =
      framed(write_traffic({0, 1001, 150, 1, 1, true, DataType::header, 0, 8,
                            write_lc_burst(unit, DataType::header, 1)}));
  return {{"dmr-master",
           {call, private_call, login + alarm + framed(write_command("MSTCL", 1))},
           dmr_master},
          {"dmr-vocoder",
           {text_of(write_chip_frame(Pcm{})), text_of(write_chip_frame(Ambe{})),
            text_of(write_chip_rate())},
           [](std::string_view input) { read_chip(bytes_of(input)); }},
          {"dmr-triggers",
           {"priority 2, talkgroup 9101 for 101", "9001-9099, 9500"},
           [](std::string_view input) {
             const auto ranges = read_ranges(input);
             require(!ranges || ranges->front().first <= ranges->front().last);
             const auto triggers = read_triggers(input, LMR_EVENT_PTT);
             require(!triggers || !triggers->empty());
           }}};
}

namespace analog = lmr::analog;

/// A burst's packets, each after two bytes of length.
std::string analog_seed(analog::Wire&& wire) {
  analog::Datagram seed;
  for (const auto& frame : analog::frames_of(analog::mdc::modulate(analog::mdc::emergency(1)))) {
    const auto packet = wire.write(frame, {});
    analog::append_big_endian(seed, static_cast<std::uint32_t>(packet.size()), 2);
    seed.insert(seed.end(), packet.begin(), packet.end());
  }
  return text_of(seed);
}

/// Through the whole channel, so that the modem and the key-up rules get the packets too.
void analog_packets(const analog::Config& config, std::string_view input) {
  const lmr_host host{.log = [](const lmr_host*, std::uint32_t, const char*) {},
                      .event =
                          [](const lmr_host*, const lmr_event* event) {
                            require(event->kind != LMR_EVENT_VOICE || event->pcm != nullptr);
                          },
                      .link = [](const lmr_host*, std::uint32_t, const char*) {}};
  // Nothing is accepted, so nothing may be acknowledged.
  analog::Channel channel(
      config, host, [](lmr::Bytes) -> std::error_code { std::abort(); }, 1);
  lmr::Time now;
  for (auto rest = bytes_of(input); rest.size() >= 2; now += analog::frame_time) {
    const auto size = std::min<std::size_t>(analog::big_endian(rest.first(2)), rest.size() - 2);
    // A copy, so that reading past a packet's end is caught.
    const analog::Datagram packet(rest.begin() + 2, rest.begin() + 2 + static_cast<int>(size));
    channel.receive(packet, config.remote, now);
    require(channel.step(now) > now);
    rest = rest.subspan(2 + size);
  }
  channel.step(now + config.hang_time);
}

void usrp_packets(std::string_view input) {
  analog_packets({.keying = input.size() % 2 == 0 ? analog::Keying::flag : analog::Keying::voice},
                 input);
}

void g711_packets(std::string_view input) {
  analog_packets({.protocol = analog::Protocol::rtp, .keying = analog::Keying::packets}, input);
}

analog::mdc::Block mdc_block_of(std::string_view input) {
  analog::mdc::Block block;
  for (std::size_t i = 0; i < std::min(input.size(), block.size()); ++i) {
    block[block.size() - 1 - i] = input[i] % 2 != 0;
  }
  return block;
}

void mdc_block(std::string_view input) {
  const auto message = analog::mdc::decode(mdc_block_of(input));
  require(!message || analog::mdc::decode(analog::mdc::encode(*message)) == message);
}

}  // namespace

std::vector<Parser> adapter_parsers() {
  const std::string start = R"({"radio":1,"talkgroup":2,"event":)";
  auto parsers = dmr_parsers();
  parsers.push_back(
      {"sim",
       {start + R"("ptt","priority":"emergency","alert":true,"latitude":1.5,"longitude":-2})",
        R"({"event":"ptt","radio":1,"target":2,"answer_mode":"manual"})",
        start + R"("location","latitude":-90,"longitude":180})",
        start + R"("voice","pcm":")" + std::string(427, 'A') + R"(="})"},
       sim_line});
  parsers.push_back({"usrp", {analog_seed(analog::Usrp(false))}, usrp_packets});
  parsers.push_back({"g711", {analog_seed(analog::Rtp(analog::Law::mu, 1))}, g711_packets});
  parsers.push_back(
      {"mdc", {analog::mdc::encode(analog::mdc::emergency(1)).to_string()}, mdc_block});
  return parsers;
}

}  // namespace iwf::fuzz
