#include "lmr-adapters/analog/usrp.hpp"

#include <fmt/core.h>

#include "lmr-adapters/analog/g711.hpp"

namespace lmr::analog {
namespace {

constexpr std::uint32_t usrp_tag = 0x55'53'52'50;
constexpr std::size_t usrp_header = 32;
constexpr std::uint8_t talker_tag = 8;

enum class UsrpType { voice, dtmf, text, ping, tlv, adpcm, mu_law, unknown };

/// Senders differ in this word's byte order.
UsrpType usrp_type(Bytes word) {
  std::uint32_t value = big_endian(word);
  if ((value & 0xFF'FF'FFU) == 0) value >>= 24U;
  return static_cast<UsrpType>(std::min(value, static_cast<std::uint32_t>(UsrpType::unknown)));
}

}  // namespace

Arrival Usrp::read(Bytes datagram, Time /*now*/) {
  if (datagram.size() < usrp_header || big_endian(datagram.first(4)) != usrp_tag) {
    return {.fault = "it is not USRP"};
  }
  const std::uint32_t flag = big_endian(datagram.subspan(12, 4));
  const UsrpType type = usrp_type(datagram.subspan(20, 4));
  const Bytes payload = datagram.subspan(usrp_header);

  if (type == UsrpType::text && payload.size() >= 5 && payload[0] == talker_tag) {
    return {.talker = big_endian(payload.subspan(2, 3))};
  }
  if (payload.empty()) {
    const bool still_keyed = type == UsrpType::voice && flag == 1 && !lenient_;
    const bool of_audio =
        type == UsrpType::voice || type == UsrpType::mu_law || type == UsrpType::unknown;
    return {.end = of_audio && !still_keyed};
  }

  Arrival arrival{.keyed = lenient_ || flag != 0};
  const bool linear = type == UsrpType::voice || (lenient_ && type == UsrpType::unknown);
  if (linear && payload.size() == sizeof(Frame)) {
    for (std::size_t i = 0; i < payload.size(); i += 2) {
      arrival.audio.push_back(static_cast<std::int16_t>(payload[i] | payload[i + 1] << 8U));
    }
  } else if (type == UsrpType::mu_law && payload.size() == LMR_FRAME_SAMPLES) {
    for (const std::uint8_t code : payload) arrival.audio.push_back(expand(Law::mu, code));
  } else if (linear || type == UsrpType::mu_law) {
    arrival.fault = fmt::format("its {} bytes of audio are not 20 ms", payload.size());
  } else if (type == UsrpType::adpcm) {
    arrival.fault = "ADPCM is not supported; set the sender to 16-bit linear audio";
  } else if (type == UsrpType::dtmf) {
    arrival.fault = "DTMF is not passed on";
  } else if (type == UsrpType::unknown) {
    arrival.fault = R"(its type is unknown; if the sender does not fill that in, set )"
                    R"(keying = "packets")";
  }
  return arrival;
}

Datagram Usrp::write(const Frame& frame, Time /*due*/) {
  Datagram datagram = header(true);
  for (const std::int16_t sample : frame) {
    datagram.push_back(static_cast<std::uint8_t>(sample));
    datagram.push_back(static_cast<std::uint8_t>(sample >> 8));
  }
  return datagram;
}

Datagram Usrp::header(bool keyed) {
  Datagram datagram;
  for (const std::uint32_t word : {usrp_tag, sequence_++, 0U, keyed ? 1U : 0U, 0U, 0U, 0U, 0U}) {
    append_big_endian(datagram, word, 4);
  }
  return datagram;
}

}  // namespace lmr::analog
