#include <rapidcheck.h>

#include <cmath>
#include <cstdlib>

#include "mcptt/body.hpp"
#include "mcptt/media_description.hpp"
#include "mcptt/text.hpp"
#include "tests/core/support.hpp"

namespace mcptt::test {

namespace {

/// The seed is fixed, so that a failure is the same on every run. RC_PARAMS explores further.
template <typename Property>
void holds(const Property& property) {
  setenv("RC_PARAMS", "seed=1 max_success=1000", 0);  // NOLINT(concurrency-mt-unsafe)
  CHECK(rc::check(property));
}

/// From 0 to one less than the count, evenly from the first case on.
unsigned below(std::size_t count) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0U, static_cast<unsigned>(count)));
}

bool coin() {
  return below(2) == 1;
}

template <typename T>
std::optional<T> perhaps(T value) {
  return coin() ? std::optional(std::move(value)) : std::nullopt;
}

std::string made_of(const std::vector<std::string>& pieces) {
  std::string text;
  for (auto count = below(12); count > 0; --count) text += pieces[below(pieces.size())];
  return text;
}

std::string awkward_text() {
  return "a" + made_of({"<", ">", "&", "\"", "'", "]]>", " ", "\r", "\n", "\u00E9", "\U0001F692"}) +
         "z";
}

Uri any_uri() {
  return *Uri::parse("sip:u" + made_of({"a", "Z", "&", "'", ";", "?", "%3c", "%41", "+"}) + "@x");
}

Info any_info() {
  return {perhaps(static_cast<SessionType>(below(3))),
          perhaps(any_uri()),
          perhaps(McpttId(any_uri())),
          perhaps(GroupId(any_uri())),
          perhaps(coin()),
          perhaps(coin()),
          perhaps(coin()),
          perhaps(coin()),
          awkward_text(),
          perhaps(McpttId(any_uri())),
          awkward_text(),
          perhaps(coin()),
          perhaps(coin())};
}

MediaDescription any_media() {
  const auto address = [] { return coin() ? "192.0.2.1" : "2001:db8::1"; };
  const auto port = [] { return static_cast<std::uint16_t>(1 + below(65535)); };
  const auto byte = [](unsigned count) { return static_cast<std::uint8_t>(below(count)); };
  const FloorOptions options{coin(), perhaps(byte(256)),         coin(),
                             coin(), perhaps(below(UINT32_MAX)), perhaps(below(UINT32_MAX))};
  return {{address(), port(), port(), byte(128), coin(), static_cast<std::uint16_t>(1 + below(511)),
           coin(), coin()},
          perhaps(FloorStream{address(), port(), options})};
}

std::string any_bytes() {
  std::string bytes(below(20), '\0');
  for (auto& byte : bytes) byte = static_cast<char>(below(256));
  return bytes;
}

}  // namespace

TEST_CASE("when any info is written and read then it is the same") {
  holds([] {
    const auto info = any_info();
    return *parse_info(to_xml(info)) == info;
  });
}

TEST_CASE("when any bytes are a name then the XML is well-formed and says nothing else") {
  holds([] {
    auto info = *parse_info(to_xml(Info{.alert = false, .organisation = any_bytes()}));
    info.organisation.clear();
    return info == Info{.alert = false};
  });
}

TEST_CASE("when any point is reported and read then it is within half a step") {
  holds([] {
    const double latitude = below(180'000'001) / 1e6 - 90;
    const double longitude = below(360'000'000) / 1e6 - 180;
    const Location sent{.position = *Position::from_degrees(latitude, longitude)};
    const auto read = parse_location(to_xml(sent))->position.value();
    return std::abs(read.latitude() - latitude) < 5.4e-6 &&
           std::abs(read.longitude() - longitude) < 10.8e-6 &&
           *Position::from_degrees(read.latitude(), read.longitude()) == read;
  });
}

TEST_CASE("when any media description is written and read then it is the same") {
  holds([] {
    const auto media = any_media();
    return *read_media(*parse_sdp(to_text(write_media(media)))) == media;
  });
}

TEST_CASE("when any parts are joined and split then they are the same") {
  holds([] {
    std::vector<Part> parts(2 + below(4));
    for (auto& part : parts) {
      part = {"a/b", made_of({"\r", "\n", "--", "--mcptt-part", "-1", "x", std::string(1, '\0')})};
    }
    const auto whole = join_parts(parts);
    return *split_parts(whole.type, whole.content) == parts;
  });
}

TEST_CASE("when any URI is accepted then its spelling is stable and safe in a header") {
  holds([] {
    const auto uri = canonical_uri(
        "sip:" + made_of({"a", "B", "@", ":", "5", ";", "%", "%3e", "%41", ">", " ", "\n"}));
    return !uri || (*canonical_uri(*uri) == *uri && uri->find_first_of("> \n") == uri->npos);
  });
}

TEST_CASE("when any body is damaged then reading it ends, with a printable cause if it fails") {
  holds([] {
    auto whole =
        encode_body({write_media(any_media()), any_info(), Location{.position = Position{}}});
    for (auto count = 1 + below(3); count > 0; --count) {
      const auto damage =
          coin() ? any_bytes() : made_of({"<", "/", ":", "\"", "\n", "&#", "\U0001F692", "xmlns:"});
      whole.content.replace(below(whole.content.size()), below(8), damage);
    }
    const auto body = decode_body(whole.type, whole.content);
    if (const auto media = body.sdp ? read_media(*body.sdp) : Error{}) {
      RC_ASSERT(fault_of(parse_sdp(to_text(write_media(*media, &*body.sdp)))) == "accepted");
    }
    const auto causes = body.fault + body.location_fault;
    return text::printable(causes) == causes;
  });
}

}  // namespace mcptt::test
