#pragma once

#include <lmr/adapter.h>

/* The puppet plugin hands each call to these, which a test sets in its variable `strings`. */
struct puppet_strings {
  void* (*create)(const lmr_host* host);
  int (*start)(void* instance);
  void (*indicate)(void* instance, const lmr_indication* indication);
  void (*destroy)(void* instance);
  /* LMR_CAN_* bits, besides the puppet's own. */
  uint32_t can;
};
