#include "base/unicode.h"
#include "cli/console.h"
#include "cli/inputs.h"
#include "explorer/pictures/picture.h"
#include "summarizer/quotients/shortcut.h"

static const Option OPTIONS[] = {
    {"output", 'o', "OUT", "a .svg, .html or .dot file"},
    {"method", 0, "NAME", "how to group nodes (default: typed-strong-general or strong)"},
    {"boxes", 0, "N", "the most groups to show (default: 12)"},
    {0},
};

/* Types are the better names, unless so many sets of them are left out. */
static const double MOST_LEFT_OUT = 0.05;

typedef struct {
  Invocation *call;
  Inputs *inputs;
  uint64_t boxes;
  Graph *saturated;
  Picture pictures[2];
  Buffer texts[3]; /* as DOT, SVG and HTML */
} Job;

static rdfcard_status make_picture(Job *job, const char *method, Picture *picture) {
  rdfcard_change_options changing;
  TRY(read_change_options(job->call, &changing));
  const rdfcard_build_options options = {.size = sizeof options,
                                         .method = method,
                                         .threads = changing.threads,
                                         .progress = console_progress,
                                         .note = console_note};
  Build build;
  TRY(build_start(&build, job->inputs->graph, &options, &job->call->error));
  const bool takes_shortcut = wants_rdfs(job->call) && shortcut_holds(&build);
  if (wants_rdfs(job->call) && !takes_shortcut) {
    TRY(job->saturated
            ? RDFCARD_OK
            : rdfcard_graph_saturate(build.graph, &changing, &job->saturated, build.error));
    build.graph = job->saturated;
  }
  return picture_make(&build, takes_shortcut, job->boxes, picture);
}

static double share_left_out(const Picture *picture) {
  return (double)picture->hidden_triples / (double)MAX(picture->triples, 1);
}

static rdfcard_status draw(Job *job, size_t format, const char *output) {
  const char *method = option_text(job->call, "method");
  const Picture *chosen = job->pictures;
  TRY(make_picture(job, method ? method : "typed-strong-general", job->pictures));
  if (!method && share_left_out(chosen) > MOST_LEFT_OUT) {
    TRY(make_picture(job, "strong", &job->pictures[1]));
    chosen += job->pictures[1].boxes.count > job->boxes / 3 &&
              share_left_out(&job->pictures[1]) < share_left_out(chosen);
  }
  TRY(picture_write_dot(chosen, &job->texts[0]));
  TRY(format > 0 ? dot_to_svg(buffer_text(&job->texts[0]), &job->texts[1], &job->call->error)
                 : RDFCARD_OK);
  svg_to_page(buffer_text(&job->texts[1]), &job->texts[2]);
  return write_result(job->call, output, &job->texts[format]);
}

static rdfcard_status run(Invocation *call, Inputs *inputs) {
  static const char *const extensions[] = {".dot", ".svg", ".html"};
  const rdfcard_build_options options = {.size = sizeof options,
                                         .method = option_text(call, "method")};
  Job job = {call, inputs, .boxes = USUAL_BOXES};
  const char *output = NULL;
  size_t format = 0;
  TRY(operands_expect(call, !option_given(call, "graph"), SIZE_MAX, "DATA"));
  TRY(read_output_path(call, &output));
  while (!text_has_extension(text_of(output), extensions[format])) {
    if (++format == COUNT_OF(extensions)) {
      return FAIL_USAGE(
          call, "%s: the name must end in .svg, .html or .dot; see rdfcard export for Turtle",
          output);
    }
  }
  TRY(option_integer(call, "boxes", 1, MOST_BOXES, &job.boxes));
  TRY(rdfcard_build_options_check(&options, &call->error));
  TRY(inputs_load_stated(call, operand_paths(call), inputs));
  const rdfcard_status status = draw(&job, format, output);
  for (size_t i = 0; i < COUNT_OF(job.texts); i++) {
    buffer_free(&job.texts[i]);
  }
  picture_free(&job.pictures[0]);
  picture_free(&job.pictures[1]);
  rdfcard_graph_close(job.saturated);
  return status;
}

const Command DRAW_COMMAND = {
    .name = "draw",
    .operands = "DATA... -o OUT",
    .purpose = "Draw the structure of a graph.",
    .details = "SVG and HTML need Graphviz.\n" METHODS_HELP,
    .options = {OPTIONS, DATA_OPTIONS},
    .run = run,
};
