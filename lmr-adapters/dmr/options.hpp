#pragma once

#include <lmr/adapter.h>

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "lmr-adapters/common/endpoint.hpp"

namespace lmr::dmr {

inline constexpr std::array<const char*, 16> option_keys{"master",
                                                         "password",
                                                         "password_file",
                                                         "repeater_id",
                                                         "slot",
                                                         "colour_code",
                                                         "callsign",
                                                         "options",
                                                         "default_radio_id",
                                                         "vocoder",
                                                         "imminent_peril",
                                                         "cancel_alert",
                                                         "cancel_emergency",
                                                         "cancel_imminent_peril",
                                                         "private_numbers",
                                                         nullptr};

/// A kind of key-up that stands for something that DMR has no signal for.
struct Trigger {
  /// One of the LMR_EVENT_CANCEL_*, or LMR_EVENT_PTT for imminent peril.
  std::uint32_t request = 0;
  /// A DMR priority on any talkgroup, or else 0.
  unsigned priority = 0;
  /// The talkgroup that is keyed, and the one that is meant.
  std::uint32_t keyed = 0;
  std::uint32_t meant = 0;

  bool matches(std::uint32_t talkgroup, unsigned dmr_priority) const {
    return priority != 0 ? priority == dmr_priority : keyed == talkgroup;
  }
};

struct NumberRange {
  std::uint32_t first = 0;
  std::uint32_t last = 0;
};

struct Options {
  Endpoint master;
  std::string password;
  std::uint32_t repeater_id = 0;
  unsigned slot = 1;
  unsigned colour_code = 1;
  std::string callsign = "IWF";
  std::string master_options;
  std::uint32_t default_radio_id = 0;
  std::optional<Endpoint> vocoder;
  std::vector<Trigger> triggers;
  /// The numbers that stand for MCPTT users. With none, no private call is carried.
  std::vector<NumberRange> private_numbers;

  bool is_ours(std::uint32_t number) const;
  /// The talkgroup that traffic on `keyed` is about.
  std::uint32_t meant_by(std::uint32_t keyed) const;
  bool means_peril(std::uint32_t keyed, unsigned dmr_priority) const;
  std::vector<std::uint32_t> cancels_for(std::uint32_t keyed, unsigned dmr_priority) const;
  /// The DMR priority that shows imminent peril, or 0.
  unsigned peril_priority() const;
};

/// Reads "priority 2, talkgroup 9101 for 101".
std::optional<std::vector<Trigger>> read_triggers(std::string_view text, std::uint32_t request);

/// Reads "9001-9099, 9500".
std::optional<std::vector<NumberRange>> read_ranges(std::string_view text);

/// Reports every mistake to the host, and gives nothing if there is one.
std::optional<Options> read_options(const lmr_host& host);

}  // namespace lmr::dmr
