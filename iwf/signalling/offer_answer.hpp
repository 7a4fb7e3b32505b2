#pragma once

#include <optional>

#include "iwf/signalling/media.hpp"
#include "mcptt/media_description.hpp"

namespace iwf::signalling {

/// The SDP of one dialog (RFC 3264; TS 24.379 6.2.1 and 6.2.2).
class OfferAnswer {
 public:
  OfferAnswer(const MediaEnd::Ports& ports, std::uint64_t session_id);

  /// The media as they are established, once they are. It can ask for the floor too.
  mcptt::Sdp offer(bool asks_floor = false);
  /// An answer that cannot be used changes nothing.
  std::optional<Error> take_answer(const mcptt::Sdp& answer);

  /// Why an offer cannot be answered.
  static std::optional<Error> check(const mcptt::Sdp& offer);
  /// The offer must have passed check(). With `arbitrates`, a floor request in it is accepted.
  mcptt::Sdp answer(const mcptt::Sdp& offer, bool arbitrates = false);

  bool agreed() const { return theirs_.has_value(); }
  /// What is agreed, if the media plane has yet to hear of it.
  std::optional<MediaTerms> take_news();

 private:
  mcptt::Sdp describe(const mcptt::Sdp* layout);

  MediaEnd::Ports ports_;
  mcptt::MediaDescription ours_;
  std::optional<mcptt::MediaDescription> theirs_;
  mcptt::Sdp last_;
  /// What `last_` says. Most offers only repeat it.
  std::optional<mcptt::MediaDescription> described_;
  bool implicit_request_ = false;
  bool changed_ = false;
};

}  // namespace iwf::signalling
