#include "circle_search.h"

#include "message.h"

enum { MOST_ROUNDS = 6, HOPS = 3 };

/* How much work the coarse stage gets. All the values are empirical. */
typedef struct {
    int starts;
    double apart;
    int rounds;
    float margins[MOST_ROUNDS]; /* with which the searches are pruned after each round */
    int further;                /* extra rounds, at most, for searches that still gain */
} Effort;

static const Effort USUAL = {10, 0.5, 5, {0.3f, 0.15f, 0.1f, 0.06f, 0.03f}, 12};
static const Effort EVERY_MINIMUM = {12, 1.3, 6, {3, 1.5f, 1.5f, 1.2f, 1.2f, 1.2f}, 6};
static const Effort THOROUGH_STARTS = {8, 0.55, 4, {0.6f, 0.5f, 0.4f, 0.3f}, 0};
static const Effort QUICK_STARTS = {4, 0.55, 2, {0.4f, 0.25f}, 0};
static const Effort AFTER_A_HOP = {1, 0, 3, {0}, 8};
static const double HOP_STEPS[HOPS] = {3, 1.7, 1}; /* in first steps */
#define GAIN 1.5e-3f /* the fraction by which a round must lower the factor to count as a gain */
#define SAME 0.002f  /* factors that differ by this fraction are taken as equal */
#define HIGHEST_LISTED 2.0f
#define REST_TEST_STEP 0.7   /* of the first step: a local minimum gains nothing from such a poll */
#define FINE_MARGIN 0.006f   /* how far above the lowest a search may be, and go on */
#define LOST 0.015f          /* how far above its coarse estimate the fine factor may be */
#define DENSITY 1.25         /* of the seeds */
#define LIMITED_DENSITY 1.6  /* under a limit on depth, which leaves no arc between most ends */
#define STARTING_DENSITY 0.6 /* for a quick search of polylines */
/* Seeds over these multiples of the lowest could not survive the first pruning. */
#define USUAL_CUT 1.8f
#define STARTING_CUT 2.2f
#define EVERY_MINIMUM_CUT 5.0f
enum { COARSE_SLICES = 14, COARSE_VERTICES = 24, FINE_SLICES = 24, FINE_ROUNDS = 12 };
enum { LIMITED_ROUNDS = 3 }; /* more, so that a minimum on a limit of the ends lands on it */

static Poll coarse_poll(Method method) {
    return (Poll){method, {COARSE_SLICES, AT_CORNERS}, COARSE_VERTICES};
}

static Poll fine_poll(const Task *task) {
    return (Poll){task->method,
                  {task->slices < FINE_SLICES ? task->slices : FINE_SLICES, AT_VERTICES},
                  MOST_ROWS + 1};
}

/* A fixed number of rounds, then more for the searches that still gain. */
static int descend(PatternSearch *searches, int count, Target *target, Poll poll,
                   const Effort *effort) {
    for (int round = 0; round < effort->rounds + effort->further; round++) {
        bool is_fixed = round < effort->rounds, has_moved = false;
        for (int i = 0; i < count; i++) {
            if (!is_fixed && searches[i].gain <= GAIN) continue;
            step(&searches[i], target, poll);
            has_moved = true;
        }
        if (!has_moved) break;
        count = prune(searches, count, effort->margins[is_fixed ? round : effort->rounds - 1]);
    }
    return count;
}

static int coarse_stage(Task *task, int target, Poll poll, const Effort *effort,
                        PatternSearch *searches) {
    Circle starts[MOST_STARTS];
    int count = distinct_seeds(target, effort->starts, effort->apart, starts);
    for (int i = 0; i < count; i++) searches[i] = starting_at(starts[i], 1);
    return descend(searches, count, &task->targets[target], poll, effort);
}

static bool has_end_limit(const Space *space) {
    return space->entry.high - space->entry.low < space->length ||
           space->exit.high - space->exit.low < space->length;
}

/* Every search gets one round. It gets another only if it gained, and is near the lowest. */
static Circle fine_stage(Task *task, Target *target, PatternSearch *searches, int count) {
    Circle best = {.fos = INFINITY};
    for (int round = 0; round < FINE_ROUNDS && count; round++) {
        for (int i = 0; i < count; i++) {
            step(&searches[i], target, fine_poll(task));
            if (searches[i].best.fos < best.fos) best = searches[i].best;
        }
        int kept = 0;
        for (int i = 0; i < count; i++) {
            float credit = 2 * (float)lesser(searches[i].gain, 0.1);
            bool is_near = searches[i].best.fos * (1 - credit) < best.fos * (1 + FINE_MARGIN);
            /* With no answer, a search widens its poll until that spans every depth. */
            bool is_lost = searches[i].best.fos == INFINITY && searches[i].depth_step < 1;
            bool goes_on = searches[i].gain > GAIN ||
                           (round < LIMITED_ROUNDS && has_end_limit(searches[i].best.space));
            if ((goes_on && is_near) || is_lost) searches[kept++] = searches[i];
        }
        count = kept;
    }
    return best;
}

/* The circles at which searches come to rest, from starts far apart. Returns how many. */
static int other_minima(Task *task, int index, Circle *found) {
    Target *target = &task->targets[index];
    PatternSearch searches[MOST_STARTS];
    int count = coarse_stage(task, index, coarse_poll(task->method), &EVERY_MINIMUM, searches),
        kept = 0;
    for (int i = 0; i < count; i++) searches[i] = starting_at(searches[i].best, 1);
    count = descend(searches, count, target, coarse_poll(task->method), &EVERY_MINIMUM);
    float lowest = count ? searches[0].best.fos : 0;
    for (int i = 0; i < count; i++) {
        float fos = searches[i].best.fos;
        PatternSearch tested = starting_at(searches[i].best, REST_TEST_STEP);
        step(&tested, target, coarse_poll(task->method));
        if (fos > lowest * (1 + SAME) && tested.best.fos <= fos * (1 - SAME)) continue;
        found[kept++] = fine_stage(task, target, &searches[i], 1);
    }
    return kept;
}

/* Rough ground has minima close together. Wide polls from the lowest may step over to a lower. */
static void hop(PatternSearch *lowest, Target *target, Poll poll) {
    for (int round = 0; round < HOPS; round++) {
        PatternSearch wide = starting_at(lowest->best, HOP_STEPS[round]);
        wide.round = round;
        step(&wide, target, poll);
        if (!(wide.best.fos < lowest->best.fos * (1 - GAIN))) continue;
        (void)descend(&wide, 1, target, poll, &AFTER_A_HOP);
        *lowest = wide;
    }
}

static Circle critical_circle(Task *task, int index) {
    Target *target = &task->targets[index];
    PatternSearch searches[MOST_STARTS];
    Poll poll = coarse_poll(task->method);
    int count = coarse_stage(task, index, poll, &USUAL, searches);
    if (!count) return (Circle){.fos = INFINITY};
    hop(searches, target, poll);
    float estimate = searches[0].best.fos;
    Circle found = fine_stage(task, target, searches, count);
    if (found.fos <= estimate * (1 + LOST)) return found;
    /* The coarse slices misled it, so the search that they pruned may have been the lowest. */
    count = coarse_stage(task, index, fine_poll(task), &USUAL, searches);
    Circle again = fine_stage(task, target, searches, count);
    return again.fos < found.fos ? again : found;
}

static void put_minima(Task *task, int index, bool every_minimum) {
    Circle found[MOST_STARTS + 1] = {critical_circle(task, index)};
    float lowest = found[0].fos;
    int others = every_minimum ? other_minima(task, index, found + 1) : 0, kept = lowest < INFINITY;
    for (int i = 1; i <= others; i++) {
        /* One that is only just lower is the same minimum, and must not change the answer. */
        bool is_same = found[i].fos > lowest * (1 - SAME) && found[i].fos <= lowest;
        if (found[i].fos < HIGHEST_LISTED * lowest && !is_same) found[kept++] = found[i];
    }
    put_number(task->targets[index].lowest_unsolved);
    put_number(kept);
    for (int i = 0; i < kept; i++) {
        put_number(found[i].fos);
        put_circle(found[i]);
    }
}

void search_circles(Task *task) {
    bool every_minimum = take_flag();
    int strips = task->model->strips;
    Space *spaces[2] = {make_space(task, 1, NULL, 0, strips),
                        make_space(task, -1, NULL, 0, strips)};
    double density = has_depth_limit(spaces[0]) ? LIMITED_DENSITY : DENSITY;
    solve_seeds(spaces, task->method, density, every_minimum ? EVERY_MINIMUM_CUT : USUAL_CUT);
    for (int i = 0; i < task->target_count; i++) put_minima(task, i, every_minimum);
}

int starting_circles(Space *const spaces[2], Method method, bool is_thorough,
                     Circle found[MOST_STARTS]) {
    Task *task = spaces[0]->task;
    PatternSearch searches[MOST_STARTS];
    float unsolved = task->targets[0].lowest_unsolved; /* these circles say nothing of polylines */
    solve_seeds(spaces, method, is_thorough ? 1 : STARTING_DENSITY, STARTING_CUT);
    int count = coarse_stage(task, 0, coarse_poll(method),
                             is_thorough ? &THOROUGH_STARTS : &QUICK_STARTS, searches);
    task->targets[0].lowest_unsolved = unsolved;
    while (count && searches[count - 1].best.fos == INFINITY) count--;
    for (int i = 0; i < count; i++) found[i] = searches[i].best;
    return count;
}
