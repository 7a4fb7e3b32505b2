#include "iwf/signalling/offer_answer.hpp"

namespace iwf::signalling {

OfferAnswer::OfferAnswer(const MediaEnd::Ports& ports, std::uint64_t session_id)
    : ports_(ports),
      ours_{.speech = {.address = ports.address, .port = ports.speech},
            .floor = mcptt::FloorStream{ports.address, ports.floor}},
      last_{.session_id = session_id} {}

mcptt::Sdp OfferAnswer::offer() {
  // RFC 6337 5.3: an offer states what we want, not the hold that the peer last asked for.
  ours_.speech.sends = ours_.speech.receives = true;
  return describe(&last_);
}

std::optional<Error> OfferAnswer::take_answer(const mcptt::Sdp& answer) {
  auto media = mcptt::read_media(answer, &ours_.speech);
  if (!media) return media.error();
  ours_.speech.octet_aligned = media->speech.octet_aligned;
  ours_.speech.modes = media->speech.modes;
  if (!media->floor) ours_.floor.reset();
  theirs_ = std::move(*media);
  return std::nullopt;
}

std::optional<Error> OfferAnswer::check(const mcptt::Sdp& offer) {
  const auto media = mcptt::read_media(offer);
  return media ? std::nullopt : std::optional(media.error());
}

mcptt::Sdp OfferAnswer::answer(const mcptt::Sdp& offer) {
  theirs_ = *mcptt::read_media(offer);
  // RFC 4867 8.3.1: the packing and the mode set are the offerer's to choose.
  ours_.speech = theirs_->speech;
  ours_.speech.address = ports_.address;
  ours_.speech.port = ports_.speech;
  std::swap(ours_.speech.sends, ours_.speech.receives);
  ours_.floor.reset();
  if (theirs_->floor) ours_.floor = {ports_.address, ports_.floor};
  return describe(&offer);
}

mcptt::Sdp OfferAnswer::describe(const mcptt::Sdp* layout) {
  mcptt::Sdp next = mcptt::write_media(ours_, layout);
  next.session_id = last_.session_id;
  next.version = last_.version;
  // RFC 3264 8: the version moves only when the description does.
  if (next != last_) ++next.version;
  last_ = next;
  return next;
}

}  // namespace iwf::signalling
