#include "lmr-adapters/dmr/burst.hpp"

namespace lmr::dmr {
namespace {

constexpr std::uint64_t voice_sync = 0x755FD7DF75F7;
constexpr std::uint64_t data_sync = 0xDFF57D75DF5D;
/// Which part of the link control each phase carries: first, middle, last or none.
constexpr std::array<unsigned, superframe_bursts> lcss_of_phase{0, 1, 3, 3, 2, 0};

std::uint8_t parity_mask(DataType type) {
  return type == DataType::header ? 0x96 : 0x99;
}

std::uint32_t address_at(Bytes bytes, std::size_t offset) {
  return static_cast<std::uint32_t>(get_bits(bytes, 8 * offset, 24));
}

LcBytes pack(const LinkControl& lc) {
  LcBytes bytes{lc.opcode, lc.feature, lc.options};
  put_bits(bytes, 24, 24, lc.destination);
  put_bits(bytes, 48, 24, lc.source);
  return bytes;
}

std::optional<LinkControl> unpack(const std::optional<LcBytes>& bytes) {
  if (!bytes) return std::nullopt;
  return LinkControl{static_cast<std::uint8_t>((*bytes)[0] & 0x3FU), (*bytes)[1], (*bytes)[2],
                     address_at(*bytes, 3), address_at(*bytes, 6)};
}

Burst data_burst(const Payload& payload, DataType type, unsigned colour_code) {
  Burst burst{};
  encode_bptc(payload, burst);
  const std::uint32_t slot_type =
      encode_slot_type(static_cast<std::uint8_t>(colour_code << 4U | static_cast<unsigned>(type)));
  put_bits(burst, 98, 10, slot_type >> 10U);
  put_bits(burst, 108, 48, data_sync);
  put_bits(burst, 156, 10, slot_type);
  return burst;
}

/// Speech lies on both sides of the 48 central bits.
std::size_t speech_place(std::size_t bit) {
  return bit < 108 ? bit : bit + 48;
}

}  // namespace

Burst write_lc_burst(const LinkControl& lc, DataType type, unsigned colour_code) {
  return data_burst(encode_reed_solomon(pack(lc), parity_mask(type)), type, colour_code);
}

std::optional<LinkControl> read_lc_burst(const Burst& burst, DataType type) {
  return unpack(decode_reed_solomon(decode_bptc(burst), parity_mask(type)));
}

Burst write_csbk(const Csbk& csbk, unsigned colour_code) {
  constexpr unsigned last_block = 0x80;
  Payload payload{static_cast<std::uint8_t>(last_block | csbk.opcode), csbk.feature, csbk.service,
                  csbk.detail};
  put_bits(payload, 32, 24, csbk.destination);
  put_bits(payload, 56, 24, csbk.source);
  put_bits(payload, 80, 16, csbk_crc(payload));
  return data_burst(payload, DataType::csbk, colour_code);
}

std::optional<Csbk> read_csbk(const Burst& burst) {
  const Payload payload = decode_bptc(burst);
  if (get_bits(payload, 80, 16) != csbk_crc(payload)) return std::nullopt;
  return Csbk{.opcode = static_cast<std::uint8_t>(payload[0] & 0x3FU),
              .feature = payload[1],
              .service = payload[2],
              .detail = payload[3],
              .destination = address_at(payload, 4),
              .source = address_at(payload, 7)};
}

Burst write_voice(const BurstSpeech& speech, unsigned phase, const LinkControl& lc,
                  unsigned colour_code) {
  Burst burst{};
  for (std::size_t bit = 0; bit < 216; bit += 4) {
    put_bits(burst, speech_place(bit), 4, get_bits(speech[bit / 72], bit % 72, 4));
  }
  if (phase == 0) {
    put_bits(burst, 108, 48, voice_sync);
    return burst;
  }
  const unsigned emb =
      encode_emb(static_cast<std::uint8_t>(colour_code << 3U | lcss_of_phase.at(phase)));
  put_bits(burst, 108, 8, emb >> 8U);
  if (phase <= 4) put_bits(burst, 116, 32, encode_embedded(pack(lc))[phase - 1]);
  put_bits(burst, 148, 8, emb);
  return burst;
}

BurstSpeech read_speech(const Burst& burst) {
  BurstSpeech speech{};
  for (std::size_t bit = 0; bit < 216; bit += 4) {
    put_bits(speech[bit / 72], bit % 72, 4, get_bits(burst, speech_place(bit), 4));
  }
  return speech;
}

std::optional<LinkControl> EmbeddedReader::take(const Burst& burst, unsigned phase) {
  if (phase == 1) gathered_ = 0;
  const auto emb = decode_emb(
      static_cast<std::uint16_t>(get_bits(burst, 108, 8) << 8U | get_bits(burst, 148, 8)));
  // An EMB beyond repair does not spoil the fragment, which has checks of its own.
  if (phase != gathered_ + 1 || (emb && (*emb & 3U) != lcss_of_phase.at(phase))) {
    gathered_ = 0;
    return std::nullopt;
  }
  fragments_.at(gathered_++) = static_cast<std::uint32_t>(get_bits(burst, 116, 32));
  if (gathered_ < fragments_.size()) return std::nullopt;
  gathered_ = 0;
  return unpack(decode_embedded(fragments_));
}

}  // namespace lmr::dmr
