#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mcptt/result.hpp"

namespace mcptt {

inline constexpr std::string_view sdp_type = "application/sdp";

/// A session description (RFC 8866), with the lines that offer and answer need.
struct Sdp {
  struct Stream {
    std::string media;
    std::uint16_t port = 0;
    std::string protocol;
    std::vector<std::string> formats;
    std::string title;
    /// Empty for the session's.
    std::string address;
    /// The text after each "a=".
    std::vector<std::string> attributes;

    bool operator==(const Stream&) const = default;
  };

  std::uint64_t session_id = 0;
  std::uint64_t version = 0;
  std::string address;
  std::vector<std::string> attributes;
  std::vector<Stream> streams;

  bool operator==(const Sdp&) const = default;
};

Result<Sdp> parse_sdp(std::string_view text);
std::string to_text(const Sdp& sdp);

}  // namespace mcptt
