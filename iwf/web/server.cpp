#include "iwf/web/server.hpp"

namespace iwf::web {

Result<std::unique_ptr<Server>> Server::start(Loop& /*loop*/, const HttpSettings& /*settings*/,
                                              const status::Sources& /*sources*/,
                                              const metrics::Collector& /*metrics*/) {
  return Error{"HTTP is not supported by this version; use the status socket"};
}

}  // namespace iwf::web
