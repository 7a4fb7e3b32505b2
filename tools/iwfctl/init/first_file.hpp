#pragma once

#include <string>

namespace iwf::ctl {

struct FirstFile {
  std::string domain = "lmr.example";
  /// "sim", "analog" or "dmr".
  std::string plugin = "sim";
  /// For the systemd service, which may write only in its own folders.
  bool service = false;

  /// A configuration that works as it is, and also with its commented keys switched on.
  std::string text() const;
};

}  // namespace iwf::ctl
