#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "iwf/base/types.hpp"

namespace iwf::lab {

using Words = std::vector<std::string_view>;

/// A line that fits one of the patterns.
struct Sentence {
  std::size_t pattern = 0;
  /// The pattern's own words that the line has.
  std::set<std::string_view> words;
  /// By the name of the slot, brackets included.
  std::map<std::string_view, std::string_view> slots;
  Words fields;

  bool has(std::string_view word) const { return words.contains(word) || slots.contains(word); }
};

/// Matches lines against patterns such as "radio <radio> cancels ( alert | emergency [ now ] )".
/// A <slot> takes any one word, and <name=value> every word with a "=" up to the end of the line.
/// Case does not matter.
class Grammar {
 public:
  /// The patterns' text must outlive the grammar and its sentences.
  explicit Grammar(const Words& patterns);

  /// The error names the first word that fits no pattern, and what may stand there.
  Result<Sentence> match(const Words& line) const;

 private:
  struct Path {
    std::size_t pattern;
    Words tokens;
  };

  std::vector<Path> paths_;
};

/// `unknown KIND "WORD"`, then the nearest choice, or else all of them.
Error unknown(std::string_view kind, std::string_view word, const Words& choices);

}  // namespace iwf::lab
