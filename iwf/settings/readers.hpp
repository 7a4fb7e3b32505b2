#pragma once

#include "iwf/base/settings.hpp"
#include "iwf/settings/outline.hpp"

/// A value that is wrong is left empty, and the checks that would rest on it are passed over.
namespace iwf::settings {

/// The tables that do not repeat. Needs `settings.folder`.
void read_gateway(const Outline& outline, Settings& settings);
void read_outlets(const Outline& outline, Settings& settings);

/// Peers, adapters, users and groups. Needs what `read_gateway` fills in.
void read_directory(const Outline& outline, Settings& settings, const PluginKeys& keys_of);

}  // namespace iwf::settings
