// The error correction of the DMR air interface (ETSI TS 102 361-1 annex B).
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "lmr-adapters/common/types.hpp"

namespace lmr::dmr {

/// The 264 bits of one time slot.
using Burst = std::array<std::uint8_t, 33>;
/// What a data burst carries.
using Payload = std::array<std::uint8_t, 12>;
using LcBytes = std::array<std::uint8_t, 9>;
/// The link control as voice bursts B to E carry it.
using Fragments = std::array<std::uint32_t, 4>;

/// Bit 0 is the top bit of the first byte.
std::uint64_t get_bits(Bytes bytes, std::size_t first, std::size_t count);
void put_bits(std::span<std::uint8_t> bytes, std::size_t first, std::size_t count,
              std::uint64_t value);

/// Golay(20,8).
std::uint32_t encode_slot_type(std::uint8_t value);

/// The (16,7) code of the EMB field. Decoding corrects two bits.
std::uint16_t encode_emb(std::uint8_t value);
std::optional<std::uint8_t> decode_emb(std::uint16_t word);

/// BPTC(196,96), around the burst's centre. Decoding corrects any three bits, and leaves it to the
/// payload's own check to find what is beyond repair.
void encode_bptc(const Payload& payload, Burst& burst);
Payload decode_bptc(const Burst& burst);

/// Reed-Solomon (12,9). Decoding corrects one byte.
Payload encode_reed_solomon(const LcBytes& lc, std::uint8_t mask);
std::optional<LcBytes> decode_reed_solomon(Payload payload, std::uint8_t mask);

/// Decoding corrects one bit in each row, and two in one of them.
Fragments encode_embedded(const LcBytes& lc);
std::optional<LcBytes> decode_embedded(const Fragments& fragments);

/// Over the first ten bytes.
std::uint16_t csbk_crc(const Payload& payload);

}  // namespace lmr::dmr
