#pragma once

#include <lmr/adapter.h>

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

#include "lmr-adapters/common/endpoint.hpp"
#include "lmr-adapters/common/types.hpp"

namespace lmr {

/// Reads an adapter's keys. A getter gives nothing if its key is absent or wrong, and reports a
/// wrong one to the host, so that one pass finds every mistake.
class Settings {
 public:
  explicit Settings(const lmr_host& host) : host_(host) {}

  std::optional<std::string_view> text(std::string_view key) const;
  std::optional<bool> flag(std::string_view key);
  std::optional<std::int64_t> number(std::string_view key, std::int64_t least, std::int64_t most);
  std::optional<Duration> duration(std::string_view key, Duration least, Duration most);
  std::optional<Endpoint> endpoint(std::string_view key);
  /// The value's position among `words`, as an enumerator or a number.
  template <typename Choice>
  std::optional<Choice> choice(std::string_view key,
                               std::initializer_list<std::string_view> words) {
    const auto index = position(key, words);
    return index ? std::optional(static_cast<Choice>(*index)) : std::nullopt;
  }

  /// Reports `key` if it is absent. `example` is a value in TOML's spelling.
  void require(std::string_view key, std::string_view example);
  /// Reports a mistake at the line of `key`.
  void problem(std::string_view key, const std::string& message);
  /// 0, which stands for the whole adapter, if the key is absent.
  std::uint32_t line(std::string_view key) const;
  bool sound() const { return sound_; }

 private:
  const lmr_setting* find(std::string_view key) const;
  std::optional<std::size_t> position(std::string_view key,
                                      std::initializer_list<std::string_view> words);

  const lmr_host& host_;
  bool sound_ = true;
};

/// "650ms", "3s" or "2min", as the settings spell it.
std::string spell_duration(Duration duration);

}  // namespace lmr
