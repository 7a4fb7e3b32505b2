// The sim adapter: radios that a program plays, in JSON lines over TCP.

#include <lmr/adapter.h>

#include <array>
#include <exception>

#include "lmr-adapters/sim/protocol.hpp"
#include "lmr-adapters/sim/server.hpp"

namespace lmr::sim {
namespace {

constexpr std::array<const char*, 2> setting_keys{"listen", nullptr};

struct Sim {
  const lmr_host* host;
  std::uint32_t listen_line;
  Server server;
};

void* create_sim(const lmr_host* host) noexcept {
  const lmr_setting* listen = nullptr;
  for (const auto* setting = host->settings; *setting != nullptr; ++setting) {
    if (std::string_view((*setting)->key) == "listen") listen = *setting;
  }
  if (listen == nullptr) {
    host->problem(host, 0, "listen is missing; write, for example, listen = \"127.0.0.1:7000\"");
    return nullptr;
  }
  try {
    return new Sim{host, listen->line, Server(*host, listen->value)};
  } catch (const std::exception& error) {
    host->problem(host, listen->line, error.what());
    return nullptr;
  }
}

int start_sim(void* instance) noexcept {
  auto& sim = *static_cast<Sim*>(instance);
  try {
    sim.server.start();
    return 0;
  } catch (const std::exception& error) {
    sim.host->problem(sim.host, sim.listen_line, error.what());
    return -1;
  }
}

void indicate_sim(void* instance, const lmr_indication* indication) noexcept {
  auto& sim = *static_cast<Sim*>(instance);
  try {
    sim.server.broadcast(indication_line(*indication));
  } catch (const std::exception& error) {
    sim.host->log(sim.host, LMR_LOG_ERROR, error.what());
  }
}

}  // namespace
}  // namespace lmr::sim

const lmr_plugin lmr_plugin_descriptor = {
    .version = LMR_ADAPTER_VERSION,
    .size = sizeof(lmr_plugin),
    .keys = lmr::sim::setting_keys.data(),
    .create = lmr::sim::create_sim,
    .capabilities = [](void*) -> std::uint32_t {
      return LMR_CAN_TALKER_ID | LMR_CAN_CANCEL | LMR_CAN_DUPLEX;
    },
    .start = lmr::sim::start_sim,
    .indicate = lmr::sim::indicate_sim,
    .destroy = [](void* instance) { delete static_cast<lmr::sim::Sim*>(instance); },
};
