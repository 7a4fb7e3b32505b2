#pragma once

#include <fmt/core.h>
#include <lmr/adapter.h>

#include <string>

namespace lmr::analog {

/// The gateway, as one channel speaks to it.
class Host {
 public:
  Host(const lmr_host& host, std::uint32_t talkgroup) : host_(host), talkgroup_(talkgroup) {}

  void send(lmr_event event) const {
    event.size = sizeof event;
    event.talkgroup = talkgroup_;
    host_.event(&host_, &event);
  }
  void link(bool up, const std::string& detail) const {
    host_.link(&host_, up ? 1 : 0, detail.c_str());
  }
  void debug(const std::string& text) const { host_.log(&host_, LMR_LOG_DEBUG, text.c_str()); }
  void info(const std::string& text) const { host_.log(&host_, LMR_LOG_INFO, text.c_str()); }
  void warn(const std::string& text) const { host_.log(&host_, LMR_LOG_WARNING, text.c_str()); }
  void error(const std::string& text) const { host_.log(&host_, LMR_LOG_ERROR, text.c_str()); }

 private:
  const lmr_host& host_;
  std::uint32_t talkgroup_;
};

/// The gateway knows a radio by its number, and its owner by the four hex digits.
inline std::string radio_name(std::uint32_t radio) {
  if (radio == 0) return "an unidentified radio";
  if (radio > 0xFFFF) return fmt::format("radio {}", radio);
  return fmt::format("radio {0} (MDC {0:04X})", radio);
}

}  // namespace lmr::analog
