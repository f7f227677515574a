#include "edges.h"

#define END_SLICE 2e-3f /* a thin slice at the toe shows how steeply an arc comes out */

Chords chords_between(const Place entries[LANES], const Place exits[LANES]) {
    Chords chords = {0};
    for (int lane = 0; lane < LANES; lane++) {
        chords.entry_x[lane] = (float)entries[lane].x;
        chords.entry_z[lane] = (float)entries[lane].z;
        chords.entry_row[lane] = entries[lane].row;
        chords.exit_x[lane] = (float)exits[lane].x;
        chords.exit_z[lane] = (float)exits[lane].z;
        chords.exit_row[lane] = exits[lane].row;
    }
    Lanes run = chords.exit_x - chords.entry_x, rise = chords.exit_z - chords.entry_z;
    Lanes length = square_root(run * run + rise * rise);
    chords.half = length / 2;
    chords.cosine = run / length;
    chords.sine = rise / length;
    return chords;
}

static Mask rows_at(const Space *space, Lanes x) {
    Mask row = buckets_of(space, x);
    x = minimum(x, all(space->row_x[space->row_count - 1]));
    for (int lane = 0; lane < LANES; lane++)
        row[lane] = row_from(space, space->row_of_x[row[lane]], x[lane]);
    return row;
}

static void look_up_edges(const Space *space, Edges *edges) {
    for (Edge *edge = edges->at; edge < edges->at + edges->count; edge++)
        look_up(space, edge->x, edge->row, edge->level);
}

/* One lane's edges, as they are written from head to toe. */
typedef struct {
    const Space *space;
    Edge *edge;
    int lane, row;
    int next; /* the next row at which to break */
    Breaks breaks;
} Cutter;

static inline int break_after(const Cutter *cutter, int row) {
    if (cutter->breaks == AT_VERTICES) return row + 1;
    return cutter->breaks == AT_CORNERS ? cutter->space->rows[row].next_corner : cutter->space->row_count;
}

static inline void add_edge(Cutter *cutter, float x, float z) {
    cutter->edge->x[cutter->lane] = x;
    cutter->edge->z[cutter->lane] = z;
    cutter->edge->row[cutter->lane] = cutter->row;
    cutter->edge++;
}

static inline Cutter start_cut(const Space *space, Edges *edges, int lane, int row, Breaks breaks) {
    Cutter cutter = {.space = space, .edge = edges->at, .lane = lane, .row = row, .breaks = breaks};
    cutter.next = break_after(&cutter, row);
    return cutter;
}

/* The edges up to (x, z), along a straight line of this slope. */
static inline void cut_to(Cutter *cutter, float x, float z, float slope) {
    const float *row_x = cutter->space->row_x;
    for (; row_x[cutter->next] < x; cutter->next = break_after(cutter, cutter->row)) {
        cutter->row = cutter->next;
        add_edge(cutter, row_x[cutter->row], z + slope * (row_x[cutter->row] - x));
    }
    while (row_x[cutter->row + 1] < x) cutter->row++;
    add_edge(cutter, x, z);
}

static void pad(Edges *edges, const int counts[LANES]) {
    edges->count = 0;
    for (int lane = 0; lane < LANES; lane++)
        if (counts[lane] > edges->count) edges->count = counts[lane];
    for (int lane = 0; lane < LANES; lane++) {
        const Edge *last = &edges->at[counts[lane] - 1];
        for (Edge *edge = &edges->at[counts[lane]]; edge < edges->at + edges->count; edge++) {
            edge->x[lane] = last->x[lane];
            edge->z[lane] = last->z[lane];
            edge->row[lane] = last->row[lane];
        }
    }
}

/* Points nearly even in angle: they are even in the tangent of half of it. */
static void space_arcs(const Chords *chords, Lanes bulge, Slicing slicing, bool thin_toe, Edges *edges) {
    Lanes middle_x = (chords->entry_x + chords->exit_x) / 2;
    Lanes middle_z = (chords->entry_z + chords->exit_z) / 2;
    Lanes squared = bulge * bulge;
    edges->count = slicing.count + 1 + thin_toe;
    for (int i = 1; i + 1 < edges->count; i++) {
        float share = i < slicing.count ? 2.0f * (float)i / (float)slicing.count - 1 : 1 - 2 * END_SLICE;
        Lanes scale = chords->half / (1 + squared * (share * share));
        Lanes along = scale * share * (1 + squared), below = scale * bulge * (1 - share * share);
        edges->at[i].x = middle_x + along * chords->cosine + below * chords->sine;
        edges->at[i].z = middle_z + along * chords->sine - below * chords->cosine;
    }
    Edge *first = edges->at, *last = &edges->at[edges->count - 1];
    first->x = chords->entry_x;
    first->z = chords->entry_z;
    last->x = chords->exit_x;
    last->z = chords->exit_z;
}

/* `out` is how far each centre lies from its chord. This form keeps its digits on a flat arc. */
static Lanes arc_level(const Chords *chords, Lanes out, Lanes x) {
    Lanes from_entry = (x - chords->entry_x) / chords->cosine;
    Lanes power = positive_part(from_entry * (chords->exit_x - x) / chords->cosine);
    Lanes rise = out * chords->cosine - (from_entry - chords->half) * chords->sine;
    Lanes below = power / (rise + square_root(rise * rise + power) + 1e-20f);
    return chords->entry_z + from_entry * chords->sine - below;
}

static void break_arcs(const Space *space, Breaks breaks, Edges *edges) {
    static Lanes even[1024];
    int count = edges->count, counts[LANES];
    for (int i = 0; i < count; i++) even[i] = edges->at[i].x;
    Mask rows = rows_at(space, even[0]);
    for (int lane = 0; lane < LANES; lane++) {
        Cutter cutter = start_cut(space, edges, lane, rows[lane], breaks);
        for (int i = 0; i < count; i++) cut_to(&cutter, even[i][lane], 0, 0);
        counts[lane] = (int)(cutter.edge - edges->at);
    }
    pad(edges, counts);
}

void cut_arcs(const Space *space, const Chords *chords, Lanes bulge, Slicing slicing, Edges *edges) {
    Lanes out = chords->half * (1 - bulge * bulge) / (2 * bulge);
    edges->has_centre = true;
    edges->centre_x = (chords->entry_x + chords->exit_x) / 2 - out * chords->sine;
    edges->centre_z = (chords->entry_z + chords->exit_z) / 2 + out * chords->cosine;
    space_arcs(chords, bulge, slicing, slicing.breaks != EVEN, edges);
    if (slicing.breaks == AT_VERTICES || (slicing.breaks == AT_CORNERS && space->has_steps)) {
        break_arcs(space, slicing.breaks, edges);
        for (int i = 0; i < edges->count; i++) edges->at[i].z = arc_level(chords, out, edges->at[i].x);
    } else {
        for (int i = 0; i + 1 < edges->count; i++) edges->at[i].row = rows_at(space, edges->at[i].x);
        /* On a vertical face, the toe has the soil behind it. */
        edges->at[edges->count - 1].row = rows_at(space, chords->exit_x - space->hair);
    }
    look_up_edges(space, edges);
}

void cut_polylines(const Space *space, const Polyline lines[LANES], Slicing slicing, Edges *edges) {
    int counts[LANES];
    Lanes entry_x = {0};
    for (int lane = 0; lane < LANES; lane++) entry_x[lane] = (float)lines[lane].x[0];
    Mask rows = rows_at(space, entry_x);
    for (int lane = 0; lane < LANES; lane++) {
        const double *x = lines[lane].x, *z = lines[lane].z;
        int last = lines[lane].count - 1;
        double slices_per_x = slicing.count / (x[last] - x[0]);
        Cutter cutter = start_cut(space, edges, lane, rows[lane], slicing.breaks);
        add_edge(&cutter, (float)x[0], (float)z[0]);
        for (int i = 1; i <= last; i++) {
            float run = (float)(x[i] - x[i - 1]), slope = (float)(z[i] - z[i - 1]) / run;
            int pieces = 1 + (int)clipped(run * slices_per_x, 0, slicing.count);
            float width = run / (float)pieces;
            for (int left = pieces - 1; left >= 0; left--) {
                float back = width * (float)left;
                cut_to(&cutter, (float)x[i] - back, (float)z[i] - slope * back, slope);
            }
        }
        counts[lane] = (int)(cutter.edge - edges->at);
    }
    pad(edges, counts);
    edges->has_centre = false;
    look_up_edges(space, edges);
}

/* In the chosen lanes, `edge` goes this share of the way from one edge to another. */
static void move(const Space *space, Edge *edge, const Edge *from, const Edge *to, Lanes share,
                 Mask chosen) {
    edge->x = where(chosen, from->x + share * (to->x - from->x), edge->x);
    edge->z = where(chosen, from->z + share * (to->z - from->z), edge->z);
    for (int line = 0; line < space->model->line_count; line++) {
        Lanes level = from->level[line] + share * (to->level[line] - from->level[line]);
        edge->level[line] = where(chosen, level, edge->level[line]);
    }
}

/* The first and last edges of each stretch under the floor move to where the surface meets it.
 * So the kink is in its true place, with no more slices. */
static void follow_floor(const Space *space, Edges *edges) {
    Edge *at = edges->at;
    float hair = space->hair;
    Lanes before = at[0].z - at[0].level[FLOOR] + hair, here = at[1].z - at[1].level[FLOOR] + hair;
    for (int i = 1; i + 1 < edges->count; i++) {
        Lanes after = at[i + 1].z - at[i + 1].level[FLOOR] + hair;
        Mask is_under = here < 0;
        if (any(is_under)) {
            Mask is_step = (at[i].x == at[i - 1].x) | (at[i].x == at[i + 1].x);
            Mask starts = is_under & (before >= 0) & (after < 0) & ~is_step;
            Mask ends = is_under & (before < 0) & (after >= 0) & ~is_step;
            if (any(starts)) move(space, &at[i], &at[i], &at[i - 1], here / (here - before), starts);
            if (any(ends)) move(space, &at[i], &at[i], &at[i + 1], here / (here - after), ends);
            at[i].z = maximum(at[i].z, at[i].level[FLOOR]);
        }
        before = here;
        here = after;
    }
    for (int i = 1; space->has_steps && i + 2 < edges->count; i++) { /* over the top of a step */
        Mask is_step = at[i].x == at[i + 1].x;
        at[i].z = where(is_step, maximum(at[i].z, at[i + 1].z), at[i].z);
        at[i + 1].z = where(is_step, at[i].z, at[i + 1].z);
    }
}

/* Every edge before the foot of the crack moves to it. */
static void start_below_crack(const Space *space, Edges *edges) {
    Edge *at = edges->at;
    float depth = space->model->crack_depth;
    Lanes before = at[0].level[GROUND] - at[0].z - depth;
    edges->is_cracked = before >= 0;
    for (int i = 1; i + 1 < edges->count && any(~edges->is_cracked); i++) {
        Lanes excess = at[i].level[GROUND] - at[i].z - depth;
        Mask reaches = (excess >= -space->hair) & ~edges->is_cracked;
        Lanes share = clip(before / (before - excess), all(0), all(1));
        for (int k = 0; k < i && any(reaches); k++) move(space, &at[k], &at[i - 1], &at[i], share, reaches);
        edges->is_cracked |= reaches;
        before = excess;
    }
}

void fit_to_ground(const Space *space, Edges *edges) {
    if (space->has_floor) follow_floor(space, edges);
    if (space->model->crack_depth > 0) start_below_crack(space, edges);
}
