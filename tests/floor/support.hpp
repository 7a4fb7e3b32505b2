#pragma once

#include <doctest/doctest.h>

#include <array>
#include <chrono>
#include <string>
#include <vector>

#include "mcptt/floor_message.hpp"

namespace mcptt::test {

using namespace std::chrono_literals;
using Kind = FloorMessage::Kind;

inline FloorMessage floor_message(Kind kind, std::optional<std::uint16_t> cause = {}) {
  FloorMessage message;
  message.kind = kind;
  message.cause = cause;
  return message;
}

/// The kind, with its cause or queue position: "deny1", "position2".
inline std::string brief(const FloorMessage& message) {
  static const std::array names{"request", "granted", "taken", "deny",     "release", "idle",
                                "revoke",  "",        "where", "position", "ack"};
  std::string text = names.at(static_cast<std::size_t>(message.kind));
  if (message.cause) text += std::to_string(*message.cause);
  if (message.queue) text += std::to_string(message.queue->position);
  return text;
}

inline void append(std::string& list, const std::string& word) {
  if (!list.empty() && !word.empty()) list += ' ';
  list += word;
}

inline std::vector<std::uint8_t> from_hex(std::string hex) {
  std::erase(hex, ' ');
  std::vector<std::uint8_t> bytes;
  for (std::size_t at = 0; at + 1 < hex.size(); at += 2) {
    bytes.push_back(static_cast<std::uint8_t>(std::stoi(hex.substr(at, 2), nullptr, 16)));
  }
  return bytes;
}

}  // namespace mcptt::test
