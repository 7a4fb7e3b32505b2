#include "mcptt/sdp.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "mcptt/text.hpp"

namespace mcptt {
namespace {

constexpr std::size_t most_streams = 16;

/// RFC 8866 9, and the "/" of a protocol or a port count.
bool is_sdp_token(std::string_view field) {
  return std::all_of(field.begin(), field.end(), [](char letter) {
    return letter > ' ' && letter < 0x7F &&
           std::string_view("\"(),:;<=>?@[\\]").find(letter) == std::string_view::npos;
  });
}

std::optional<Sdp::Stream> read_media_line(const std::vector<std::string_view>& fields) {
  if (fields.size() < 4 || !std::all_of(fields.begin(), fields.end(), is_sdp_token)) return {};
  const auto port = text::number<std::uint16_t>(text::cut(fields[1], '/').first);
  if (!port) return {};
  return Sdp::Stream{.media = std::string(fields[0]),
                     .port = *port,
                     .protocol = std::string(fields[2]),
                     .formats = {fields.begin() + 3, fields.end()}};
}

/// Returns false if the line is malformed.
bool read_sdp_line(char type, std::string_view value, Sdp& sdp) {
  const auto fields = text::split(value, " \t");
  auto* stream = sdp.streams.empty() ? nullptr : &sdp.streams.back();
  if (type == 'o') {
    if (fields.size() < 3) return false;
    sdp.session_id = text::number<std::uint64_t>(fields[1]).value_or(0);
    sdp.version = text::number<std::uint64_t>(fields[2]).value_or(0);
  } else if (type == 'c') {
    if (fields.size() != 3) return false;
    (stream ? stream->address : sdp.address) = text::cut(fields[2], '/').first;
  } else if (type == 'm') {
    auto next = read_media_line(fields);
    if (!next) return false;
    sdp.streams.push_back(std::move(*next));
  } else if (type == 'i' && stream) {
    stream->title = value;
  } else if (type == 'a') {
    (stream ? stream->attributes : sdp.attributes).emplace_back(value);
  }
  return true;
}

std::string_view network_of(std::string_view address) {
  return address.find(':') == address.npos ? "IN IP4 " : "IN IP6 ";
}

}  // namespace

Result<Sdp> parse_sdp(std::string_view text) {
  const auto lines = text::split(text, "\r\n");
  if (lines.empty() || lines[0] != "v=0") return Error{"the SDP does not start with v=0"};
  Sdp sdp;
  for (const auto line : lines) {
    if (line.size() < 2 || line[1] != '=' || line.find('\0') != line.npos ||
        !read_sdp_line(line[0], text::trim(line.substr(2)), sdp)) {
      return Error{"malformed SDP line: " + text::printable(line.substr(0, 80))};
    }
    if (sdp.streams.size() > most_streams) {
      return Error{fmt::format("the SDP has more than {} streams", most_streams)};
    }
  }
  for (const auto& stream : sdp.streams) {
    if (stream.port != 0 && stream.address.empty() && sdp.address.empty()) {
      return Error{fmt::format("the SDP has no c= line for its {} stream", stream.media)};
    }
  }
  return sdp;
}

std::string to_text(const Sdp& sdp) {
  constexpr std::size_t usual_size = 500;
  std::string out;
  out.reserve(usual_size);
  const auto line = [&](const auto&... pieces) { text::append(out, pieces..., "\r\n"); };
  const auto digits = [](std::uint64_t number) { return fmt::format_int(number); };
  line("v=0\r\no=- ", digits(sdp.session_id).c_str(), " ", digits(sdp.version).c_str(), " ",
       network_of(sdp.address), sdp.address);
  line("s=-\r\nc=", network_of(sdp.address), sdp.address, "\r\nt=0 0");
  for (const auto& attribute : sdp.attributes) line("a=", attribute);
  for (const auto& stream : sdp.streams) {
    text::append(out, "m=", stream.media, " ", digits(stream.port).c_str(), " ", stream.protocol);
    for (const auto& format : stream.formats) text::append(out, " ", format);
    line();
    if (!stream.title.empty()) line("i=", stream.title);
    if (!stream.address.empty()) line("c=", network_of(stream.address), stream.address);
    for (const auto& attribute : stream.attributes) line("a=", attribute);
  }
  return out;
}

}  // namespace mcptt
