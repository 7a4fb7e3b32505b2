#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>

#include "mcptt/identity.hpp"
#include "mcptt/location.hpp"
#include "mcptt/priority.hpp"
#include "mcptt/result.hpp"

namespace iwf {

using mcptt::Error;
using mcptt::GroupId;
using mcptt::McpttId;
using mcptt::Position;
using mcptt::Priority;
using mcptt::Result;
using mcptt::Uri;

using Time = std::chrono::steady_clock::time_point;
using Duration = std::chrono::steady_clock::duration;
using namespace std::chrono_literals;

enum class RadioId : std::uint32_t { unidentified = 0 };
enum class Talkgroup : std::uint32_t {};
/// Places in the lists of the settings.
enum class PeerId : std::size_t {};
enum class AdapterId : std::size_t {};

/// How a private call commences (RFC 5373). `forced` overrides the callee's own choice.
enum class AnswerMode { automatic, manual, forced };

template <typename Id>
constexpr auto number(Id id) {
  return static_cast<std::underlying_type_t<Id>>(id);
}

/// Base of the classes that others hold by reference or capture in a callback.
class Pinned {
 public:
  Pinned(const Pinned&) = delete;
  Pinned& operator=(const Pinned&) = delete;

 protected:
  Pinned() = default;
  ~Pinned() = default;
};

template <typename Handler, typename... Arguments>
void call_if_set(const Handler& handler, const Arguments&... arguments) {
  if (handler) handler(arguments...);
}

/// Makes one visitor of several lambdas.
template <typename... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <typename... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

}  // namespace iwf
