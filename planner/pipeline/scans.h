/* Looks up a group's constants in the engine's own indexes, since a summary errs most on those. */
#ifndef RDFCARD_PLANNER_PIPELINE_SCANS_H
#define RDFCARD_PLANNER_PIPELINE_SCANS_H

#include "planner/pipeline/sizes.h"

/* Corrects the facts of the triples with one variable, for about so many units of cost. */
rdfcard_status sizer_scan_constants(Sizer *sizer, double allowance, bool *is_changed);

#endif
