#include "lmr-adapters/dmr/homebrew.hpp"

#include <fmt/core.h>
#include <openssl/sha.h>

#include <algorithm>
#include <stdexcept>

namespace lmr::dmr {
namespace {

constexpr std::size_t burst_offset = 20;
/// Two bytes of signal quality may follow.
constexpr std::size_t shortest_traffic = burst_offset + std::tuple_size_v<Burst>;
constexpr unsigned second_slot_flag = 0x80, private_flag = 0x40;
constexpr unsigned data_flag = 0x20, voice_sync_flag = 0x10;

bool has_tag(Bytes datagram, std::string_view tag, std::size_t least_size) {
  return datagram.size() >= least_size && std::equal(tag.begin(), tag.end(), datagram.begin());
}

std::uint32_t number_at(Bytes datagram, std::size_t offset, std::size_t size) {
  return static_cast<std::uint32_t>(get_bits(datagram, 8 * offset, 8 * size));
}

void append_number(Datagram& datagram, std::size_t size, std::uint32_t value) {
  while (size-- > 0) datagram.push_back(static_cast<std::uint8_t>(value >> 8 * size));
}

template <typename Range>
void append_all(Datagram& datagram, const Range& range) {
  for (const auto byte : range) datagram.push_back(static_cast<std::uint8_t>(byte));
}

std::optional<Traffic> read_traffic(Bytes datagram) {
  const unsigned flags = datagram[15];
  Traffic traffic{.sequence = datagram[4],
                  .source = number_at(datagram, 5, 3),
                  .destination = number_at(datagram, 8, 3),
                  .repeater = number_at(datagram, 11, 4),
                  .slot = (flags & second_slot_flag) != 0 ? 2U : 1U,
                  .is_private = (flags & private_flag) != 0,
                  .stream = number_at(datagram, 16, 4)};
  if ((flags & data_flag) != 0) {
    traffic.type = static_cast<DataType>(flags & 0x0FU);
  } else if ((flags & voice_sync_flag) == 0) {
    traffic.phase = flags & 0x0FU;
  }
  if (traffic.phase >= superframe_bursts) return std::nullopt;
  std::copy_n(datagram.begin() + burst_offset, traffic.burst.size(), traffic.burst.begin());
  return traffic;
}

}  // namespace

std::variant<std::monostate, Traffic, Reply> read_master(Bytes datagram) {
  if (has_tag(datagram, "DMRD", shortest_traffic)) {
    if (const auto traffic = read_traffic(datagram)) return *traffic;
  }
  // In the order of Reply::Kind.
  constexpr std::array<std::string_view, 4> tags{"RPTACK", "MSTNAK", "MSTPONG", "MSTCL"};
  for (std::size_t kind = 0; kind < tags.size(); ++kind) {
    if (has_tag(datagram, tags[kind], tags[kind].size() + 4)) {
      return Reply{static_cast<Reply::Kind>(kind), number_at(datagram, tags[kind].size(), 4)};
    }
  }
  return {};
}

Datagram write_traffic(const Traffic& traffic) {
  unsigned flags = traffic.phase == 0 ? voice_sync_flag : traffic.phase;
  if (traffic.type) flags = data_flag | static_cast<unsigned>(*traffic.type);
  if (traffic.slot == 2) flags |= second_slot_flag;
  if (traffic.is_private) flags |= private_flag;

  Datagram datagram{'D', 'M', 'R', 'D', traffic.sequence};
  append_number(datagram, 3, traffic.source);
  append_number(datagram, 3, traffic.destination);
  append_number(datagram, 4, traffic.repeater);
  append_number(datagram, 1, flags);
  append_number(datagram, 4, traffic.stream);
  append_all(datagram, traffic.burst);
  append_number(datagram, 2, 0);
  return datagram;
}

Datagram write_command(std::string_view tag, std::uint32_t repeater, std::string_view text) {
  Datagram datagram;
  append_all(datagram, tag);
  append_number(datagram, 4, repeater);
  append_all(datagram, text);
  return datagram;
}

Datagram write_key(std::uint32_t repeater, std::uint32_t salt, std::string_view password) {
  const Datagram secret = write_command("", salt, password);
  std::array<std::uint8_t, SHA256_DIGEST_LENGTH> digest{};
  if (SHA256(secret.data(), secret.size(), digest.data()) == nullptr) {
    throw std::runtime_error("OpenSSL cannot compute SHA-256");
  }
  Datagram datagram = write_command("RPTK", repeater);
  append_all(datagram, digest);
  return datagram;
}

Datagram write_description(std::uint32_t repeater, std::string_view callsign, unsigned colour_code,
                           unsigned slot) {
  // A gateway has no frequency, power, position or antenna.
  constexpr std::string_view product = "Open IWF";
  return write_command(
      "RPTC", repeater,
      fmt::format("{0:8.8}{1:09}{1:09}{1:02}{2:02}0.00000000.000000{1:03}{3:20}{4:19}{5}{3:124}"
                  "{6:40}{6:40}",
                  callsign, 0, colour_code, "", "MCPTT gateway", slot, product));
}

}  // namespace lmr::dmr
