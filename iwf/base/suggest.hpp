#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace iwf {

/// The candidate that `word` is most likely a misspelling of, if any is close. Case does not
/// count, and the first of equally close candidates wins.
std::optional<std::string> nearest(std::string_view word,
                                   const std::vector<std::string>& candidates);

/// The keys of an [[adapter]] that the daemon reads itself. All others belong to the plugin.
const std::vector<std::string>& adapter_keys();

}  // namespace iwf
