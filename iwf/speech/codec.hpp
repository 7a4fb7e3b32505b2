#pragma once

#include <memory>

#include "iwf/base/radio.hpp"
#include "mcptt/amr_wb.hpp"

/// Between the radios' 8 kHz PCM and AMR-WB. One of these serves one transmission.
namespace iwf::speech {

class Encoder : Pinned {
 public:
  Encoder();
  ~Encoder();
  /// `mode` is 0 to 8, and may change from frame to frame.
  mcptt::AmrFrame encode(const radio::Pcm& pcm, std::uint8_t mode);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

class Decoder : Pinned {
 public:
  Decoder();
  ~Decoder();
  /// A lost frame is concealed, and silence frames give comfort noise.
  radio::Pcm decode(const mcptt::AmrFrame& frame);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace iwf::speech
