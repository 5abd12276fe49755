libbuilder_la_SOURCES += \
  %D%/read/batch.c %D%/read/batch.h %D%/read/codec.c %D%/read/codec.h %D%/read/combine.c \
  %D%/read/combine.h %D%/read/folders.c %D%/read/folders.h %D%/read/input.c %D%/read/input.h \
  %D%/read/load.c %D%/read/load.h %D%/read/plain_lines.c %D%/read/plain_lines.h \
  %D%/read/read_lines.c %D%/read/read_turtle.c %D%/read/read_xml.c %D%/read/readers.h \
  %D%/read/reading.c %D%/read/reading.h %D%/read/serd_sink.c %D%/read/serd_sink.h \
  %D%/read/syntaxes.c %D%/read/syntaxes.h %D%/read/triple_terms.c %D%/read/triple_terms.h \
  %D%/read/turtle_guard.c %D%/read/turtle_guard.h %D%/read/turtle_repair.c \
  %D%/read/turtle_repair.h %D%/read/xml_text.c %D%/read/xml_text.h

libcommon_la_SOURCES += \
  %D%/algebra/commute.c %D%/algebra/commute.h \
  %D%/algebra/expression.c %D%/algebra/expression.h %D%/algebra/operator.c %D%/algebra/operator.h \
  %D%/dataset/dataset.c %D%/dataset/dataset.h %D%/dataset/dataset_build.c \
  %D%/dataset/dataset_build.h %D%/dataset/dataset_change.c %D%/dataset/dataset_change.h \
  %D%/disk/graph_view.c %D%/disk/graph_view.h %D%/disk/index_file.c %D%/disk/index_file.h \
  %D%/graph.c %D%/graph.h %D%/graph_build.c %D%/graph_change.c %D%/graph_change.h \
  %D%/graph_difference.c %D%/graph_difference.h %D%/graph_file.c %D%/graph_file.h %D%/iri.c \
  %D%/iri.h %D%/literal.c %D%/literal.h %D%/query.c %D%/query.h %D%/sparql/constant.c \
  %D%/sparql/constant.h %D%/sparql/dialects.c %D%/sparql/dialects.h %D%/sparql/lexer.c \
  %D%/sparql/lexer.h %D%/sparql/lexer_errors.c %D%/sparql/parse/engine_patterns.c \
  %D%/sparql/parse/expressions.c %D%/sparql/parse/groups.c %D%/sparql/parse/parser.c \
  %D%/sparql/parse/parser.h %D%/sparql/parse/paths.c %D%/sparql/parse/query_forms.c \
  %D%/sparql/parse/select.c %D%/sparql/parse/triple_terms.c %D%/sparql/parse/triples.c \
  %D%/sparql/prologue.c %D%/sparql/prologue.h %D%/term.c %D%/term.h %D%/vocabulary.c \
  %D%/vocabulary.h %D%/xsd/duration.c %D%/xsd/duration.h %D%/xsd/exact_number.c \
  %D%/xsd/exact_number.h %D%/xsd/floating.c %D%/xsd/floating.h %D%/xsd/lexical.h %D%/xsd/moment.c \
  %D%/xsd/moment.h
