/* A line on standard error that shows long work going on. Only on a terminal. */
#ifndef VIEWER_CLI_PROGRESS_H
#define VIEWER_CLI_PROGRESS_H

#include "base/base.h"

typedef struct {
    bool is_wanted, is_shown;
    double next_seconds;
} progress_t;

/* From some fixed moment. */
double wall_seconds(void);

progress_t progress_begin(void);
/* `end_ps` is COG_NEVER if it is not known. */
void progress_show(progress_t *progress, int64_t now_ps, int64_t end_ps);
void progress_end(progress_t *progress);

#endif
