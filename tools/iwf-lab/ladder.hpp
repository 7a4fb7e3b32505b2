#pragma once

#include <functional>
#include <iosfwd>
#include <string>
#include <string_view>
#include <vector>

#include "iwf/base/scheduler.hpp"

namespace iwf::lab {

enum class Arrow { from_radio, to_radio, to_mcptt, from_mcptt };

/// Draws messages between three lifelines as they happen, in at most 100 columns. Any text may be
/// given: it is made printable and wrapped.
class Ladder : Pinned {
 public:
  /// The margin has the seconds since now.
  Ladder(std::ostream& out, const Scheduler& clock);
  /// The margin has what `stamp` says at each arrow, in so many columns.
  Ladder(std::ostream& out, std::function<std::string()> stamp, std::size_t stamp_width);

  void heading(std::string_view text);
  /// Each detail starts a line of its own under the arrow.
  void arrow(Arrow arrow, std::string_view label, const std::vector<std::string>& details = {});
  /// A band across the ladder.
  void state(std::string_view text);

  std::size_t arrows() const { return arrows_; }

 private:
  void row(std::string_view margin, bool radio_lane, const std::string& content);
  void name_lifelines();
  std::size_t band_width() const;

  std::ostream& out_;
  std::function<std::string()> stamp_;
  const std::size_t margin_width_;
  const std::size_t radio_width_;
  std::size_t arrows_ = 0;
  bool named_ = false;
};

/// Printable lines of at most `width` columns, broken at spaces where there are any.
std::vector<std::string> wrap(std::string_view text, std::size_t width);

}  // namespace iwf::lab
