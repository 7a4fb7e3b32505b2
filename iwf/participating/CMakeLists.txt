iwf_library(participating
  SOURCES backlog.cpp backlog_races.cpp group.cpp group_dialogs.cpp group_join.cpp group_state.cpp
          notifications.cpp requests.cpp responses.cpp role.cpp
          group_memory.cpp group_operator.cpp group_state_memory.cpp
  USES iwf_role)
