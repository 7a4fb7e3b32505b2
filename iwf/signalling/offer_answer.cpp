#include "iwf/signalling/offer_answer.hpp"

#include <algorithm>

namespace iwf::signalling {
namespace {

/// The highest Floor Priority that we ask for, and that we grant.
constexpr std::uint8_t top_floor_priority = 15;

}  // namespace

OfferAnswer::OfferAnswer(const MediaEnd::Ports& ports, std::uint64_t session_id)
    : ports_(ports),
      ours_{.speech = {.address = ports.address, .port = ports.speech},
            .floor = mcptt::FloorStream{ports.address,
                                        ports.floor,
                                        {.queueing = true, .priority = top_floor_priority}}},
      last_{.session_id = session_id} {}

mcptt::Sdp OfferAnswer::offer(bool asks_floor) {
  if (ours_.floor)
    ours_.floor->options.implicit_request = ours_.floor->options.granted = asks_floor;
  // RFC 6337 5.3: an offer states what we want, not the hold that the peer last asked for.
  ours_.speech.sends = ours_.speech.receives = true;
  return described_ == ours_ ? last_ : describe(&last_);
}

std::optional<Error> OfferAnswer::take_answer(const mcptt::Sdp& answer) {
  auto media = mcptt::read_media(answer, &ours_.speech);
  if (!media) return media.error();
  ours_.speech.octet_aligned = media->speech.octet_aligned;
  ours_.speech.modes = media->speech.modes;
  if (!media->floor) ours_.floor.reset();
  if (ours_.floor && media->floor && ours_.floor->options.implicit_request) {
    implicit_request_ = media->floor->options.implicit_request || media->floor->options.granted;
  }
  changed_ = changed_ || theirs_ != *media;
  theirs_ = std::move(*media);
  return std::nullopt;
}

std::optional<Error> OfferAnswer::check(const mcptt::Sdp& offer) {
  const auto media = mcptt::read_media(offer);
  return media ? std::nullopt : std::optional(media.error());
}

mcptt::Sdp OfferAnswer::answer(const mcptt::Sdp& offer, bool arbitrates) {
  const auto offered = *mcptt::read_media(offer);
  changed_ = changed_ || theirs_ != offered;
  theirs_ = offered;
  // RFC 4867 8.3.1: the packing and the mode set are the offerer's to choose.
  ours_.speech = theirs_->speech;
  ours_.speech.address = ports_.address;
  ours_.speech.port = ports_.speech;
  std::swap(ours_.speech.sends, ours_.speech.receives);
  ours_.floor.reset();
  if (offered.floor) {
    // TS 24.380 14.3: an answer has only options that were offered.
    const mcptt::FloorOptions& asked = offered.floor->options;
    mcptt::FloorOptions options{.queueing = asked.queueing,
                                .implicit_request = asked.implicit_request && arbitrates};
    if (asked.priority) options.priority = std::min(*asked.priority, top_floor_priority);
    implicit_request_ = implicit_request_ || options.implicit_request;
    ours_.floor = {ports_.address, ports_.floor, options};
  }
  return describe(&offer);
}

std::optional<MediaTerms> OfferAnswer::take_news() {
  if (!theirs_ || (!std::exchange(changed_, false) && !implicit_request_)) return std::nullopt;
  return MediaTerms{ours_, *theirs_, std::exchange(implicit_request_, false)};
}

mcptt::Sdp OfferAnswer::describe(const mcptt::Sdp* layout) {
  mcptt::Sdp next = mcptt::write_media(ours_, layout);
  next.session_id = last_.session_id;
  next.version = last_.version;
  // RFC 3264 8: the version moves only when the description does.
  if (next != last_) ++next.version;
  last_ = next;
  described_ = ours_;
  return next;
}

}  // namespace iwf::signalling
