// The analog adapter: one analogue channel over USRP or RTP, with MDC-1200 signalling.

#include <lmr/adapter.h>

#include <algorithm>
#include <random>

#include "lmr-adapters/analog/channel.hpp"
#include "lmr-adapters/common/udp_thread.hpp"

namespace lmr::analog {
namespace {

class Analog {
 public:
  Analog(const lmr_host& host, const Config& config)
      : host_(host),
        channel_(
            config, host,
            [this](Bytes datagram) {
              return thread_.send(socket_, datagram, channel_.config().remote);
            },
            std::random_device()()),
        thread_(host) {}

  ~Analog() {
    thread_.call([this](Time now) {
      stopped_ = true;
      channel_.stop(now);
    });
  }

  std::uint32_t capabilities() const {
    const Config& config = channel_.config();
    const bool cancels =
        std::any_of(config.statuses.begin(), config.statuses.end(),
                    [](const auto& one) { return one.second != StatusMeaning::imminent_peril; });
    return LMR_CAN_TALKER_ID | LMR_CAN_SIGNAL_OPEN | (cancels ? LMR_CAN_CANCEL : 0) |
           (config.duplex ? LMR_CAN_DUPLEX : 0);
  }

  int start() noexcept {
    try {
      socket_ = thread_.open(channel_.config().listen,
                             [this](Bytes datagram, const Endpoint& from, Time now) {
                               channel_.receive(datagram, from, now);
                             });
      thread_.watch_bounces(socket_, [this](std::error_code error) { channel_.bounced(error); });
      channel_.start(Clock::now());
      thread_.start([this](Time now) { return stopped_ ? Time::max() : channel_.step(now); });
      return 0;
    } catch (const std::exception& error) {
      host_.problem(&host_, Settings(host_).line("listen"), error.what());
      return -1;
    }
  }

  void indicate(const lmr_indication& indication) {
    thread_.call([&](Time now) { channel_.indicate(indication, now); });
  }

 private:
  const lmr_host& host_;
  Channel channel_;
  std::size_t socket_ = 0;
  bool stopped_ = false;
  UdpThread thread_;
};

void* create_analog(const lmr_host* host) noexcept {
  try {
    Settings settings(*host);
    const Config config = read_config(settings);
    return settings.sound() ? new Analog(*host, config) : nullptr;
  } catch (const std::exception& error) {
    host->problem(host, 0, error.what());
    return nullptr;
  }
}

Analog* analog_of(void* instance) {
  return static_cast<Analog*>(instance);
}

}  // namespace
}  // namespace lmr::analog

using lmr::analog::analog_of;

const lmr_plugin lmr_plugin_descriptor = {
    .version = LMR_ADAPTER_VERSION,
    .size = sizeof(lmr_plugin),
    .keys = lmr::analog::config_keys(),
    .create = lmr::analog::create_analog,
    .capabilities = [](void* instance) { return analog_of(instance)->capabilities(); },
    .start = [](void* instance) { return analog_of(instance)->start(); },
    .indicate =
        [](void* instance, const lmr_indication* indication) {
          analog_of(instance)->indicate(*indication);
        },
    .destroy = [](void* instance) { delete analog_of(instance); },
};
