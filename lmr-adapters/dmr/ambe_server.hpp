// The packets of an AMBE-3000, which an AMBEserver passes on as UDP datagrams.
#pragma once

#include <lmr/adapter.h>

#include "lmr-adapters/dmr/homebrew.hpp"

namespace lmr::dmr {

using Pcm = std::array<std::int16_t, LMR_FRAME_SAMPLES>;

enum class ChipNotice { ready, rate_set, rate_refused };

/// Holds nothing for a packet that is malformed or unknown.
std::variant<std::monostate, ChipNotice, Pcm, Ambe> read_chip(Bytes datagram);

Datagram write_chip_reset();
Datagram write_chip_rate();
Datagram write_chip_frame(const Pcm& pcm);
Datagram write_chip_frame(const Ambe& ambe);

}  // namespace lmr::dmr
