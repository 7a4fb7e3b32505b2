#include "puppet.h"

#include <stddef.h>

#ifndef PUPPET_VERSION
#define PUPPET_VERSION LMR_ADAPTER_VERSION
#endif
#ifndef PUPPET_SIZE
#define PUPPET_SIZE sizeof(lmr_plugin)
#endif

struct puppet_strings strings;

static void* create(const lmr_host* host) {
  return strings.create(host);
}

static uint32_t capabilities(void* instance) {
  (void)instance;
  return LMR_CAN_CANCEL | 0x8000 | strings.can;
}

static int start(void* instance) {
  return strings.start(instance);
}

static void indicate(void* instance, const lmr_indication* indication) {
  strings.indicate(instance, indication);
}

static void destroy(void* instance) {
  strings.destroy(instance);
}

static const char* const keys[] = {"colour", NULL};

const lmr_plugin lmr_plugin_descriptor = {PUPPET_VERSION, PUPPET_SIZE, keys,     create,
                                          capabilities,   start,       indicate, destroy};
