#pragma once

#include <fmt/core.h>
#include <lmr/adapter.h>

#include <compare>
#include <string>

namespace lmr::dmr {

/// A talkgroup, or else the private line between a radio and the MCPTT user numbered `target`.
struct Path {
  std::uint32_t talkgroup = 0;
  std::uint32_t radio = 0;
  std::uint32_t target = 0;

  static Path line(std::uint32_t radio, std::uint32_t target) { return {0, radio, target}; }
  static Path of(const lmr_indication& indication) {
    return indication.target == 0 ? Path{indication.talkgroup}
                                  : line(indication.line_radio, indication.target);
  }

  bool is_private() const { return target != 0; }
  /// Whom we send to.
  std::uint32_t destination() const { return is_private() ? radio : talkgroup; }
  std::string text() const {
    return is_private() ? fmt::format("the private line between radio {} and {}", radio, target)
                        : fmt::format("talkgroup {}", talkgroup);
  }
  auto operator<=>(const Path&) const = default;
};

}  // namespace lmr::dmr
