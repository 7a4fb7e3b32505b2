/* The interface between the gateway (the host) and an adapter plugin, in C99.
 *
 * A plugin is a shared object that exports `lmr_plugin_descriptor`. The host makes one instance of
 * it for each [[adapter]] that names it.
 *
 * Growth. Within a version, fields are only appended and numbers only added. A struct's writer
 * zeroes it and sets `size` to its sizeof; a field beyond `size` counts as zero, and zero means
 * what the field's absence meant. What is unsafe to ignore comes as a new kind. A plugin ignores
 * the indications that it does not know, and the host logs such events.
 *
 * Memory. A pointer is good until the call that carried it returns, except that the lmr_host and
 * all that it points to last until `destroy` returns. Text is UTF-8 and ends in NUL.
 *
 * Threads. The host never makes two calls to one instance at once, but may make each on another
 * thread, and calls different instances at the same time. The host's functions may be called from
 * any thread, from within the plugin's functions too, and never call the plugin back.
 *
 * Private lines. A line joins one radio and one user of the far side, who is known on the air by
 * the number `target`. An event or indication whose `target` is not 0 is about that line, and its
 * `talkgroup` is 0. Only a plugin with LMR_CAN_PRIVATE_CALL sends or gets one.
 *
 * No exception and no longjmp crosses this interface.
 */
#ifndef LMR_ADAPTER_H
#define LMR_ADAPTER_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define LMR_ADAPTER_VERSION 1

/* One frame of speech: 20 ms at 8 kHz, mono, in the machine's byte order. */
#define LMR_FRAME_SAMPLES 160

enum { LMR_PRIORITY_NORMAL = 0, LMR_PRIORITY_IMMINENT_PERIL = 1, LMR_PRIORITY_EMERGENCY = 2 };

enum { LMR_LOG_DEBUG = 0, LMR_LOG_INFO = 1, LMR_LOG_WARNING = 2, LMR_LOG_ERROR = 3 };

/* What a radio system can do, as bits. */
enum {
  LMR_CAN_TALKER_ID = 1,    /* It says which radio is talking. */
  LMR_CAN_CANCEL = 2,       /* Its radios can cancel an alert, an emergency or a peril. */
  LMR_CAN_DUPLEX = 4,       /* It hears its radios while it transmits to them. */
  LMR_CAN_SIGNAL_OPEN = 8,  /* It answers each LMR_INDICATION_TALKER with LMR_EVENT_CHANNEL_OPEN. */
  LMR_CAN_PRIVATE_CALL = 16 /* It carries private lines. */
};

/* How a private call asks to be answered. */
enum {
  LMR_ANSWER_DEFAULT = 0, /* As the gateway is configured. */
  LMR_ANSWER_AUTOMATIC = 1,
  LMR_ANSWER_MANUAL = 2,
  LMR_ANSWER_FORCED = 3 /* Automatic, whatever the called user has chosen. */
};

/* WGS 84, in degrees north and east. */
typedef struct lmr_position {
  uint32_t size;
  double latitude;
  double longitude;
} lmr_position;

/* The kinds of event, with the fields that each uses besides `radio` and either `talkgroup` or
 * `target`. The first five, ANSWER and HANG_UP are requests: each has a `ticket`, and is answered
 * by one LMR_INDICATION_RESULT. */
enum {
  LMR_EVENT_PTT = 1,              /* Key-up: priority, alert, position, broadcast, answer_mode. */
  LMR_EVENT_ALERT = 2,            /* Emergency button, with no call: position. */
  LMR_EVENT_CANCEL_ALERT = 3,     /* Ends this radio's alert. */
  LMR_EVENT_CANCEL_EMERGENCY = 4, /* alert */
  LMR_EVENT_CANCEL_IMMINENT_PERIL = 5,
  LMR_EVENT_VOICE = 6,        /* pcm. May follow the key-up at once. */
  LMR_EVENT_RELEASE = 7,      /* Key released. */
  LMR_EVENT_CHANNEL_OPEN = 8, /* ticket: the talker's. Radios can hear. `radio` only on a line. */
  LMR_EVENT_ANSWER = 9,       /* Takes the call that rings on a private line. */
  LMR_EVENT_HANG_UP = 10,     /* Ends, declines or cancels the call on a private line. */
  LMR_EVENT_LOCATION = 11     /* position. The radio is here. No `talkgroup` or `target`. */
};

/* From the radios. */
typedef struct lmr_event {
  uint32_t size;
  uint32_t kind;
  uint32_t talkgroup;
  uint32_t radio;    /* 0 if the radio did not identify itself. */
  uint32_t priority; /* LMR_PRIORITY_* */
  uint32_t alert;    /* Not 0: an emergency key-up raises an alert too, and its cancel ends one. */
  uint64_t ticket;   /* In a request, the plugin's own number, handed back in the result. */
  const lmr_position* position; /* NULL if unknown. */
  const int16_t* pcm;           /* LMR_FRAME_SAMPLES samples. */
  uint32_t target;      /* Not 0: the event is on the private line from `radio` to this number. */
  uint32_t broadcast;   /* Not 0: the group call that this key-up starts is a broadcast. */
  uint32_t answer_mode; /* LMR_ANSWER_*, for the private call that this key-up starts. */
} lmr_event;

/* The kinds of indication, with the fields that each uses besides `talkgroup`, or `line_radio` and
 * `target`. ALERT and TALKER also have `radio`: the user's number on the air, or 0 if it has none.
 * On a private line, the end of a CALL also follows an INCOMING_CALL or RINGING that came to
 * nothing. */
enum {
  LMR_INDICATION_RESULT = 1,         /* radio, request, ticket, reason; on: accepted. */
  LMR_INDICATION_CONFIRMATION = 2,   /* radio, request. A further receipt for an alert or cancel. */
  LMR_INDICATION_PRIORITY = 3,       /* priority. The group's confirmed priority changed. */
  LMR_INDICATION_ALERT = 4,          /* user, position; on: the alert began, else it ended. */
  LMR_INDICATION_CALL = 5,           /* user, if known; broadcast; on: began, else ended: reason. */
  LMR_INDICATION_FLOOR = 6,          /* radio; on: granted, else denied or revoked. */
  LMR_INDICATION_TALKER = 7,         /* user, priority, ticket. This user has the floor. */
  LMR_INDICATION_VOICE = 8,          /* pcm */
  LMR_INDICATION_IDLE = 9,           /* The talker has finished. */
  LMR_INDICATION_INCOMING_CALL = 10, /* user, priority; on: it waits for LMR_EVENT_ANSWER. */
  LMR_INDICATION_RINGING = 11        /* The user whom the radio calls is being rung. */
};

/* To the radios. */
typedef struct lmr_indication {
  uint32_t size;
  uint32_t kind;
  uint32_t talkgroup;
  uint32_t radio;
  uint32_t request;  /* LMR_EVENT_* */
  uint32_t priority; /* LMR_PRIORITY_* */
  uint32_t on;       /* 1 or 0 */
  uint64_t ticket;
  const char* user;   /* A user of the far side. Never NULL; empty if there is none. */
  const char* reason; /* Why not; or, if accepted, which part was not granted. Never NULL. */
  const lmr_position* position; /* NULL if unknown. */
  const int16_t* pcm;           /* LMR_FRAME_SAMPLES samples. */
  uint32_t target; /* Not 0: this is about the private line from `line_radio` to this number. */
  uint32_t line_radio;
  uint32_t broadcast; /* 1 if only the call's originator may talk, or 0. */
} lmr_indication;

/* One key of the [[adapter]]. */
typedef struct lmr_setting {
  uint32_t size;
  uint32_t line;
  const char* key;
  const char* value; /* A string as it is; any other value in TOML's spelling. */
} lmr_setting;

/* The host, as one instance sees it. Pass the pointer itself to each function. */
typedef struct lmr_host lmr_host;
struct lmr_host {
  uint32_t size;
  void* reserved;                     /* The host's own. */
  const char* name;                   /* The adapter's. */
  const char* folder;                 /* Where relative paths in the settings start. */
  const lmr_setting* const* settings; /* Ends in NULL. Holds only keys that the plugin lists. */

  /* A mistake in the settings, or why `start` fails. Line 0 stands for the whole adapter.
   * One problem is enough to fail the `create` or `start` during which it is reported. */
  void (*problem)(const lmr_host* host, uint32_t line, const char* message);
  /* `level` is one of LMR_LOG_*. */
  void (*log)(const lmr_host* host, uint32_t level, const char* message);

  /* These two may be called once `start` has been entered. */
  void (*event)(const lmr_host* host, const lmr_event* event);
  /* Whether the radio system can be reached; at first it cannot. `detail` may be NULL. */
  void (*link)(const lmr_host* host, uint32_t up, const char* detail);
};

typedef struct lmr_plugin {
  uint32_t version; /* LMR_ADAPTER_VERSION. It comes first in every version. */
  uint32_t size;
  const char* const* keys; /* The settings that the plugin takes. Ends in NULL; may be NULL. */

  /* Checks the settings, reports every mistake, and returns an instance, or NULL on failure.
   * It binds nothing, sends nothing and starts no thread: a configuration check ends here. */
  void* (*create)(const lmr_host* host);
  /* LMR_CAN_* bits, which may depend on the settings. */
  uint32_t (*capabilities)(void* instance);
  /* Opens sockets and starts threads, without waiting for the radio system. Returns 0 on success.
   * Called at most once. */
  int (*start)(void* instance);
  /* Called in order, after a successful `start`, on a thread that serves this instance alone.
   * While it blocks, indications wait in a bounded queue. */
  void (*indicate)(void* instance, const lmr_indication* indication);
  /* Ends the instance, started or not. It returns only when nothing can call the host any more. */
  void (*destroy)(void* instance);
} lmr_plugin;

#ifdef __GNUC__
__attribute__((visibility("default")))
#endif
extern const lmr_plugin lmr_plugin_descriptor;

#ifdef __cplusplus
}
#endif

#endif
