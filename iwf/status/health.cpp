#include "iwf/status/health.hpp"

namespace iwf::status {

std::vector<std::string> faults(const Sources& sources) {
  std::vector<std::string> lines;
  for (const auto& alarm : sources.overview.alarms())
    lines.push_back(alarm.name + ": " + alarm.text);
  return lines;
}

}  // namespace iwf::status
