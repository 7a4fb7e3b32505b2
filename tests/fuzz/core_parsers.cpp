// Whatever is read must also be safe to write, and what we write we must be able to read.
#include "iwf/status/protocol.hpp"
#include "mcptt/amr_wb.hpp"
#include "mcptt/body.hpp"
#include "mcptt/floor_message.hpp"
#include "mcptt/media_description.hpp"
#include "mcptt/message_kind.hpp"
#include "mcptt/rtp.hpp"
#include "tests/fuzz/parser.hpp"

namespace iwf::fuzz {
namespace {

using namespace mcptt;

void multipart(std::string_view input) {
  const auto end = std::min(input.find('\n'), input.size());
  classify_message(
      decode_body(input.substr(0, end), input.substr(std::min(end + 1, input.size()))));
}

void sdp(std::string_view input) {
  const auto read = parse_sdp(input);
  const auto media = read ? read_media(*read) : Error{};
  if (!media) return;
  MediaDescription ours = *media;
  ours.speech.address = "127.0.0.1";
  ours.speech.rtcp_port = 0;
  if (ours.floor) ours.floor->address = "127.0.0.1";
  const auto answer = parse_sdp(to_text(write_media(ours, &*read)));
  require(answer && read_media(*answer));
}

void info(std::string_view input) {
  const auto read = parse_info(input);
  if (!read) return;
  const auto again = parse_info(to_xml(*read));
  require(again && again->emergency == read->emergency && again->alert == read->alert &&
          again->imminent_peril == read->imminent_peril &&
          again->calling_user == read->calling_user);
}

void location(std::string_view input) {
  const auto read = parse_location(input);
  if (!read || !read->position) return;
  const auto again = parse_location(to_xml(Location{.position = read->position}));
  require(again && again->position == read->position);
}

void presence(std::string_view input) {
  if (const auto read = parse_presence(input)) require(bool(parse_presence(to_xml(*read))));
  if (const auto read = parse_filter(input)) to_xml(*read);
}

void resource_list(std::string_view input) {
  const auto read = parse_resource_list(input);
  if (!read) return;
  const auto again = parse_resource_list(to_xml(*read));
  require(again && *again == *read);
}

void floor_messages(std::string_view input) {
  for (const auto& message : decode_floor(bytes_of(input))) {
    const auto again = decode_floor(encode_floor(message));
    require(again.size() == 1 && again[0].kind == message.kind);
  }
}

void rtp(std::string_view input) {
  RtpReporter reporter;
  reporter.take_report(bytes_of(input), {});
  const auto packet = decode_rtp(bytes_of(input));
  if (packet) reporter.received(packet->header, {});
  reporter.report(1, "x", {}, {});
  for (const bool aligned : {false, true}) {
    const auto payload = packet ? unpack_amr(packet->payload, aligned) : std::nullopt;
    if (!payload) continue;
    std::array<std::uint8_t, AmrPayload::most_bytes> buffer{};
    const auto size = pack_amr(payload->frames(), !aligned, buffer);
    const auto again = unpack_amr({buffer.data(), size}, !aligned);
    require(again && std::equal(again->frames().begin(), again->frames().end(),
                                payload->frames().begin(), payload->frames().end()));
  }
}

void status_line(std::string_view input) {
  struct Empty final : Overview {
    std::vector<GroupView> groups() const override { return {}; }
    std::vector<RadioView> radios() const override { return {}; }
  };
  const auto reply = status::answer(input, {Empty()}).line;
  require(reply.find('\n') + 1 == reply.size());
}

std::string speech_packet(bool aligned) {
  std::array<std::uint8_t, RtpHeader::size + AmrPayload::most_bytes> buffer{};
  encode_rtp_header({97}, std::span(buffer).first<RtpHeader::size>());
  const std::array frames{AmrFrame{2}, AmrFrame{AmrFrame::silence}};
  const auto size = pack_amr(frames, aligned, std::span(buffer).subspan<RtpHeader::size>());
  return text_of(std::span(buffer).first(RtpHeader::size + size));
}

}  // namespace

std::vector<Parser> core_parsers() {
  const auto user = *McpttId::parse("sip:a@b.example");
  const Body body{write_media({{"127.0.0.1", 4000},
                               FloorStream{"127.0.0.1", 4002, {true, 5, true, true, 1, 2}}}),
                  Info{SessionType::chat, Uri(user), user, GroupId(user), true, true, false, false,
                       "Fire", user, "urn:uuid:1", true, true},
                  Location{.position = Position{1, 2}}};
  const Part whole = encode_body(body);
  const Presence affiliated{Uri(user), {{GroupId(user), user, "urn:uuid:1"}}, {}, "1"};
  const FloorMessage taken{.kind = FloorMessage::Kind::taken,
                           .cause = 1,
                           .granted_party = user.str(),
                           .sequence = 1,
                           .indicator = 0x1000,
                           .talker_ssrc = 1};
  return {
      {"multipart", {whole.type + "\n" + whole.content}, multipart},
      {"sdp", {to_text(body.sdp.value())}, sdp},
      {"info", {to_xml(body.info.value())}, info},
      {"location", {to_xml(body.location.value())}, location},
      {"presence", {to_xml(affiliated), to_xml(Filter{{user.str()}})}, presence},
      {"resource-list", {to_xml(ResourceList{{user, user}})}, resource_list},
      {"floor", {text_of(encode_floor(taken))}, floor_messages},
      {"rtp",
       {speech_packet(false), speech_packet(true), text_of(RtpReporter().report(1, "x", {}, {}))},
       rtp},
      {"status",
       {R"({"command":"groups"})", R"({"command":"cancel","private":true,"user":7})"},
       status_line}};
}

}  // namespace iwf::fuzz
