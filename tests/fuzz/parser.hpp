#pragma once

#include <cstdint>
#include <cstdlib>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace iwf::fuzz {

/// One parser under the fuzzer.
struct Parser {
  std::string name;
  /// Sound inputs to start from.
  std::vector<std::string> seeds;
  std::function<void(std::string_view)> run;
};

std::vector<Parser> core_parsers();
std::vector<Parser> adapter_parsers();
std::vector<Parser> list_parsers();

inline void require(bool holds) {
  if (!holds) std::abort();
}

inline std::span<const std::uint8_t> bytes_of(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

template <typename Bytes>
std::string text_of(const Bytes& bytes) {
  return {bytes.begin(), bytes.end()};
}

}  // namespace iwf::fuzz
