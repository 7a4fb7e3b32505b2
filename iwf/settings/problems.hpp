#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "iwf/settings/load.hpp"

namespace iwf::settings {

/// The mistakes found so far.
class Problems {
 public:
  void add(unsigned line, std::string_view message);
  /// The last word on a line. The loader goes on with a guess at what the line meant, and must not
  /// blame the user for its own guess.
  void add_final(unsigned line, std::string_view message);

  /// Something that the user should know, and that does not stop the file from being used.
  void warn(unsigned line, std::string_view message);

  const std::vector<Problem>& warnings() const { return warnings_; }
  bool empty() const { return found_.empty(); }
  std::vector<Problem> sorted() const;

 private:
  std::vector<Problem> found_;
  std::vector<Problem> warnings_;
  std::set<unsigned> closed_lines_;
};

/// The user's text in quotes, cut short if it is long.
std::string in_quotes(std::string_view text);
/// "a, b or c".
std::string either(const std::vector<std::string>& words);
/// `; did you mean "x"?`, or nothing if no candidate is close.
std::string suggestion(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace iwf::settings
