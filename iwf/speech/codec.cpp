#include "iwf/speech/codec.hpp"

#include <opencore-amrwb/dec_if.h>
#include <speex/speex_resampler.h>
#include <vo-amrwbenc/enc_if.h>

#include <algorithm>
#include <new>

namespace iwf::speech {
namespace {

using mcptt::AmrFrame;
using WidePcm = std::array<std::int16_t, 320>;
/// A frame as the libraries take it: a byte with its type, then its bits (RFC 4867 5.3).
using StoredFrame = std::array<std::uint8_t, 64>;

template <typename State>
using Owned = std::unique_ptr<State, void (*)(State*)>;

template <typename State>
Owned<State> own(State* state, void (*release)(State*)) {
  if (state == nullptr) throw std::bad_alloc();
  return {state, release};
}

Owned<SpeexResamplerState> resampler(std::uint32_t from, std::uint32_t to) {
  // This quality passes the radios' whole band, and delays it by 3 ms.
  return own(speex_resampler_init(1, from, to, SPEEX_RESAMPLER_QUALITY_VOIP, nullptr),
             speex_resampler_destroy);
}

template <typename To, typename From>
To resample(SpeexResamplerState& state, const From& from) {
  To to{};
  spx_uint32_t from_size = std::tuple_size_v<From>;
  spx_uint32_t to_size = std::tuple_size_v<To>;
  speex_resampler_process_int(&state, 0, from.data(), &from_size, to.data(), &to_size);
  return to;
}

}  // namespace

struct Encoder::Parts {
  Owned<SpeexResamplerState> up = resampler(8000, 16000);
  Owned<void> codec = own(E_IF_init(), E_IF_exit);
};

Encoder::Encoder() : parts_(std::make_unique<Parts>()) {}
Encoder::~Encoder() = default;

AmrFrame Encoder::encode(const radio::Pcm& pcm, std::uint8_t mode) {
  const auto wide = resample<WidePcm>(*parts_->up, pcm);
  StoredFrame stored{};
  // No DTX: its detector may take a weak voice in noise for silence.
  const int size = E_IF_encode(parts_->codec.get(), std::min<int>(mode, AmrFrame::silence - 1),
                               wide.data(), stored.data(), 0);
  if (size < 1) return {.type = AmrFrame::lost};
  AmrFrame frame{.type = static_cast<std::uint8_t>(stored[0] >> 3 & 15)};
  std::copy_n(&stored[1], std::min<std::size_t>(size - 1, frame.bits.size()), frame.bits.begin());
  return frame;
}

struct Decoder::Parts {
  Owned<void> codec = own(D_IF_init(), D_IF_exit);
  Owned<SpeexResamplerState> down = resampler(16000, 8000);
};

Decoder::Decoder() : parts_(std::make_unique<Parts>()) {}
Decoder::~Decoder() = default;

radio::Pcm Decoder::decode(const AmrFrame& frame) {
  // The library ignores the Q bit, so damaged bits are kept from it.
  std::uint8_t type = frame.type;
  if (!frame.good || type > AmrFrame::silence) {
    const bool silent = type == AmrFrame::silence || type == AmrFrame::no_data;
    type = silent ? AmrFrame::no_data : AmrFrame::lost;
  }
  StoredFrame stored{static_cast<std::uint8_t>(type << 3 | 4)};
  std::copy(frame.bits.begin(), frame.bits.end(), &stored[1]);
  WidePcm wide{};
  D_IF_decode(parts_->codec.get(), stored.data(), wide.data(), _good_frame);
  return resample<radio::Pcm>(*parts_->down, wide);
}

}  // namespace iwf::speech
