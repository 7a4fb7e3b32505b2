// What the bursts of a DMR call and of its control messages say.
#pragma once

#include "lmr-adapters/dmr/coding.hpp"

namespace lmr::dmr {

/// 20 ms of AMBE+2, with its own error correction.
using Ambe = std::array<std::uint8_t, 9>;
using BurstSpeech = std::array<Ambe, 3>;
constexpr Ambe ambe_silence{0xB9, 0xE8, 0x81, 0x52, 0x61, 0x73, 0x00, 0x2A, 0x6B};

/// Voice bursts A to F are phases 0 to 5.
constexpr unsigned superframe_bursts = 6;
/// The addresses above this are reserved for gateways and all-calls.
constexpr std::uint32_t highest_radio = 0xFFFCDF;
constexpr std::uint32_t highest_address = 0xFFFFFF;

enum class DataType : std::uint8_t { header = 1, terminator = 2, csbk = 3 };

struct LinkControl {
  static constexpr std::uint8_t group_call = 0, private_call = 3;
  static constexpr std::uint8_t emergency = 0x80, privacy = 0x40, broadcast = 0x08,
                                priority_mask = 0x03;

  std::uint8_t opcode = group_call;
  std::uint8_t feature = 0;
  std::uint8_t options = 0;
  std::uint32_t destination = 0;
  std::uint32_t source = 0;

  /// False for a talker alias or a position, whose bytes mean something else.
  bool is_call() const { return opcode == group_call || opcode == private_call; }
  bool operator==(const LinkControl&) const = default;
};

struct Csbk {
  static constexpr std::uint8_t acknowledge = 0x20, alarm = 0x27;
  static constexpr std::uint8_t alarm_feature = 0x10;

  std::uint8_t opcode = 0;
  std::uint8_t feature = 0;
  /// An alarm's sequence number, or what an acknowledgement answers.
  std::uint8_t service = 0;
  std::uint8_t detail = 0;
  std::uint32_t destination = 0;
  std::uint32_t source = 0;

  bool operator==(const Csbk&) const = default;
};

/// A voice header or a terminator.
Burst write_lc_burst(const LinkControl& lc, DataType type, unsigned colour_code);
std::optional<LinkControl> read_lc_burst(const Burst& burst, DataType type);

Burst write_csbk(const Csbk& csbk, unsigned colour_code);
std::optional<Csbk> read_csbk(const Burst& burst);

Burst write_voice(const BurstSpeech& speech, unsigned phase, const LinkControl& lc,
                  unsigned colour_code);
BurstSpeech read_speech(const Burst& burst);

/// Gathers the link control from the voice bursts of one superframe.
class EmbeddedReader {
 public:
  std::optional<LinkControl> take(const Burst& burst, unsigned phase);

 private:
  Fragments fragments_{};
  unsigned gathered_ = 0;
};

}  // namespace lmr::dmr
