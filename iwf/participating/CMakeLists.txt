iwf_library(participating
  SOURCES backlog.cpp backlog_races.cpp client.cpp client_dialogs.cpp client_memory.cpp
          client_operator.cpp group.cpp group_broadcast.cpp group_join.cpp group_state.cpp group_state_memory.cpp
          notifications.cpp requests.cpp responses.cpp role.cpp
  USES iwf_role)
