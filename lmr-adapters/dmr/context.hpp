#pragma once

#include <fmt/core.h>
#include <lmr/adapter.h>

#include <functional>

#include "lmr-adapters/common/types.hpp"
#include "lmr-adapters/dmr/options.hpp"
#include "lmr-adapters/dmr/path.hpp"

namespace lmr::dmr {

using namespace std::chrono_literals;

/// What the parts of one adapter share. It is their only way to the outside.
struct Context {
  const lmr_host& host;
  Options options;
  std::function<void(Bytes)> to_master;
  std::function<void(Bytes)> to_vocoder;
  /// The time of the input that is being handled.
  Time now{};
  std::uint64_t tickets = 0;

  template <typename... Values>
  void log(std::uint32_t level, fmt::format_string<Values...> text, Values&&... values) const {
    host.log(&host, level, fmt::format(text, std::forward<Values>(values)...).c_str());
  }

  void tell(Path path, lmr_event event) const {
    event.size = sizeof event;
    event.talkgroup = path.talkgroup;
    event.target = path.target;
    if (path.is_private()) event.radio = path.radio;
    host.event(&host, &event);
  }

  /// Returns the ticket that the result will bear.
  std::uint64_t request(Path path, lmr_event event) {
    event.ticket = ++tickets;
    tell(path, event);
    return event.ticket;
  }
};

}  // namespace lmr::dmr
