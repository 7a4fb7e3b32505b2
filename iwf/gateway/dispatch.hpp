#pragma once

#include "iwf/role/services.hpp"

namespace iwf {

enum class Function { participating, controlling };

/// Which function a request outside a dialog is for (TS 24.379 6.3.1), or why it is for none.
Result<Function, signalling::Response> function_for(const signalling::Incoming& incoming,
                                                    const Services& services);

}  // namespace iwf
