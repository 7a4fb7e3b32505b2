#pragma once

#include "iwf/base/types.hpp"
#include "iwf/loop/descriptor.hpp"
#include "mcptt/media_description.hpp"

namespace iwf::lab {

/// The lab's end of one call's media: bound ports, and the SDP that names them.
class MediaPorts {
 public:
  static Result<MediaPorts> bind(const std::string& host);

  mcptt::Sdp offer();
  /// Fails if the offer has no AMR-WB stream.
  Result<mcptt::Sdp> answer(const mcptt::Sdp& offered);

 private:
  mcptt::Sdp describe(const mcptt::Sdp* layout);

  std::vector<Descriptor> sockets_;
  mcptt::MediaDescription ours_;
  std::optional<mcptt::Sdp> last_;
};

}  // namespace iwf::lab
