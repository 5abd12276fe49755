libevaluation_la_SOURCES += \
  %D%/evaluation.c %D%/evaluation.h %D%/generators/constructs.c %D%/generators/graph_generator.c \
  %D%/generators/graph_generator.h %D%/generators/labelled_graph.c %D%/generators/labelled_graph.h \
  %D%/generators/query_generator.c %D%/generators/query_generator.h %D%/generators/spelling.c \
  %D%/generators/spelling.h %D%/generators/walk.c %D%/generators/walk.h %D%/plan_quality.c \
  %D%/plan_quality.h

libbuilder_la_SOURCES += \
  %D%/workloads/query_log.c %D%/workloads/query_log.h %D%/workloads/sheet.c %D%/workloads/sheet.h \
  %D%/workloads/workload.c %D%/workloads/workload.h %D%/workloads/workload_api.c \
  %D%/workloads/workload_table.c
