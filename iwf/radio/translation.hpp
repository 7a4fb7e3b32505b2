#pragma once

#include <lmr/adapter.h>

#include <algorithm>
#include <cstring>
#include <functional>
#include <optional>
#include <string>

#include "iwf/base/radio.hpp"

/// Between the plugin interface's structs and the gateway's types.
namespace iwf::radio {

/// A plugin's struct, which may be shorter or longer than ours. What it lacks is zero.
template <typename Struct>
Struct read_sized(const Struct& theirs) {
  Struct ours{};
  std::memcpy(&ours, &theirs, std::min<std::size_t>(theirs.size, sizeof ours));
  return ours;
}

/// A plugin's event, checked.
struct Reading {
  std::optional<Input> input;
  /// The answer to a request that cannot go on.
  std::optional<Outcome> refusal;
  /// Where the refusal goes.
  Channel channel;
  /// What was wrong, if anything. There may be an input all the same.
  std::string fault;
};

Reading read_event(AdapterId adapter, const lmr_event& theirs);

/// The struct and what it points to last only for the call.
void with_indication(Channel channel, const Indication& indication,
                     const std::function<void(const lmr_indication&)>& use);

}  // namespace iwf::radio
