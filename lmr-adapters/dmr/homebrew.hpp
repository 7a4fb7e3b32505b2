// The packets between a peer and a Homebrew master.
#pragma once

#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "lmr-adapters/dmr/burst.hpp"

namespace lmr::dmr {

using Datagram = std::vector<std::uint8_t>;

/// DMRD: one burst.
struct Traffic {
  std::uint8_t sequence = 0;
  std::uint32_t source = 0;
  std::uint32_t destination = 0;
  std::uint32_t repeater = 0;
  unsigned slot = 1;
  bool is_private = false;
  /// Absent in a voice burst, which has a phase.
  std::optional<DataType> type;
  unsigned phase = 0;
  std::uint32_t stream = 0;
  Burst burst{};

  bool operator==(const Traffic&) const = default;
};

struct Reply {
  enum class Kind { ack, nak, pong, closing };
  Kind kind;
  /// The repeater's ID, or the salt in the first acknowledgement.
  std::uint32_t value;
};

/// Holds nothing for a packet that is malformed or of no use to a gateway.
std::variant<std::monostate, Traffic, Reply> read_master(Bytes datagram);

Datagram write_traffic(const Traffic& traffic);
/// RPTL, RPTPING, RPTCL and RPTO.
Datagram write_command(std::string_view tag, std::uint32_t repeater, std::string_view text = {});
Datagram write_key(std::uint32_t repeater, std::uint32_t salt, std::string_view password);
Datagram write_description(std::uint32_t repeater, std::string_view callsign, unsigned colour_code,
                           unsigned slot);

}  // namespace lmr::dmr
