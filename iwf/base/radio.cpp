#include "iwf/base/radio.hpp"

namespace iwf::radio {

std::string_view name(Action action) {
  switch (action) {
    case Action::alert: return "alert";
    case Action::cancel_alert: return "cancel_alert";
    case Action::cancel_emergency: return "cancel_emergency";
    case Action::cancel_imminent_peril: return "cancel_imminent_peril";
    case Action::answer: return "answer";
    case Action::hang_up: return "hang_up";
    case Action::ptt: break;
  }
  return "ptt";
}

}  // namespace iwf::radio
