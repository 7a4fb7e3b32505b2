#pragma once

#include <array>
#include <span>

#include "iwf/base/types.hpp"
#include "iwf/loop/descriptor.hpp"
#include "mcptt/media_description.hpp"

namespace iwf::lab {

/// The lab's end of one call's media: bound ports, and the SDP that names them.
class MediaPorts {
 public:
  enum Stream { speech, reports, floor };

  /// A floor server `arbitrates`: it offers a queue, and accepts an implicit floor request.
  static Result<MediaPorts> bind(const std::string& host, bool arbitrates);

  mcptt::Sdp offer();
  /// Fails if the offer has no AMR-WB stream.
  Result<mcptt::Sdp> answer(const mcptt::Sdp& offered);
  std::optional<Error> take_answer(const mcptt::Sdp& answer);
  /// The gateway's latest offer or answer.
  const mcptt::MediaDescription& theirs() const { return theirs_; }

  int socket(Stream stream) const { return sockets_.at(stream).get(); }
  bool has_input(Stream stream) const;
  std::optional<std::vector<std::uint8_t>> receive(Stream stream) const;
  /// Speech or floor control, to where theirs() says.
  void send(Stream stream, std::span<const std::uint8_t> datagram) const;

 private:
  mcptt::Sdp describe(const mcptt::Sdp* layout);

  std::array<Descriptor, 3> sockets_;
  bool arbitrates_ = false;
  mcptt::MediaDescription ours_;
  mcptt::MediaDescription theirs_;
  std::optional<mcptt::Sdp> last_;
};

}  // namespace iwf::lab
