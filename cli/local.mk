bin_PROGRAMS = rdfcard
rdfcard_LDADD = $(PARTS)

rdfcard_SOURCES = \
  %D%/command.c %D%/command.h %D%/commands/count.c %D%/commands/draw.c %D%/commands/estimate.c \
  %D%/commands/eval.c %D%/commands/export.c %D%/commands/generate.c %D%/commands/index.c \
  %D%/commands/info.c %D%/commands/plan.c %D%/commands/search.c %D%/commands/shard.c \
  %D%/commands/summarize.c %D%/commands/update.c %D%/commands/workload.c %D%/console.c \
  %D%/console.h %D%/eval_report.c %D%/eval_report.h %D%/inputs.c %D%/inputs.h %D%/json.c \
  %D%/json.h %D%/main.c %D%/order_report.c %D%/order_report.h \
  %D%/plan_report.c %D%/plan_report.h %D%/sharded.c %D%/sharded.h

completiondir = $(datadir)/bash-completion/completions
completion_DATA = %D%/completion/rdfcard
EXTRA_DIST += $(completion_DATA)
