#include "edges.h"

#define END_SLICE 2e-3f /* a thin slice at the toe shows how steeply an arc comes out */

enum { MOST_KINKS = 16 }; /* any more are cut across */

static Lanes own_edges[MOST_VERTICES + MOST_SLICES + 1]; /* before the space's breaks join them */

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

/* On a vertical face, an end has the soil that is on the side of the slip. */
static void look_up_edges(const Space *space, Edges *edges) {
    Lanes first = edges->at[0].x + space->hair, last = edges->at[edges->count - 1].x - space->hair;
    for (Edge *edge = edges->at; edge < edges->at + edges->count; edge++)
        look_up(space, edge->x, rows_at(space, clip(edge->x, first, last)), edge->level);
}

/* An insertion sort in every lane at once. The lanes are alike, so it seldom goes far back. */
static inline void insert_edge(Edges *edges, Lanes x) {
    Edge *edge = &edges->at[edges->count++];
    for (; edge > edges->at && any(edge[-1].x > x); edge--) {
        edge->x = maximum(edge[-1].x, x);
        x = minimum(edge[-1].x, x);
    }
    edge->x = x;
}

/* Sets the x of the edges: the surfaces' own, and the space's breaks that lie under any of them. */
static void break_at(const Space *space, Breaks breaks, const Lanes *own, int count, Edges *edges) {
    Lanes entry = own[0], exit = own[count - 1];
    const float *next = space->breaks[breaks];
    while (!any(*next > entry) && *next < INFINITY) next++;
    edges->count = 0;
    for (int i = 0; i < count; i++) {
        for (; *next < own[i][0] || (i == count - 1 && any(*next < exit)); next++)
            insert_edge(edges, clip(all(*next), entry, exit));
        insert_edge(edges, own[i]);
    }
}

/* Points nearly even in angle: they are even in the tangent of half of it. */
static void space_arcs(const Chords *chords, Lanes bulge, Slicing slicing, Edges *edges) {
    Lanes middle_x = (chords->entry_x + chords->exit_x) / 2;
    Lanes middle_z = (chords->entry_z + chords->exit_z) / 2;
    Lanes squared = bulge * bulge;
    float step = 2.0f / (float)slicing.count;
    edges->count = slicing.count + 1 + (slicing.breaks != EVEN);
    for (int i = 1; i + 1 < edges->count; i++) {
        float share = i < slicing.count ? step * (float)i - 1 : 1 - 2 * END_SLICE;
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
static void set_arc_levels(const Chords *chords, Lanes out, Edges *edges) {
    Lanes secant = 1 / chords->cosine;
    for (Edge *edge = edges->at; edge < edges->at + edges->count; edge++) {
        Lanes from_entry = (edge->x - chords->entry_x) * secant;
        Lanes power = positive_part(from_entry * (chords->exit_x - edge->x) * secant);
        Lanes rise = out * chords->cosine - (from_entry - chords->half) * chords->sine;
        Lanes below = power / (rise + square_root(rise * rise + power) + 1e-20f);
        edge->z = chords->entry_z + from_entry * chords->sine - below;
    }
}

/* The x at which arcs need one more edge. Lanes with fewer are padded with their exits. */
typedef struct {
    Lanes x[MOST_KINKS];
    int counts[LANES], most;
} Kinks;

/* Adds each place where an arc passes a line, if that were `drop` lower. */
static void find_kinks(const Space *space, const Edges *edges, int line, float drop, Kinks *kinks) {
    for (const Edge *head = edges->at; head + 1 < edges->at + edges->count; head++) {
        Lanes before = head->level[line] - drop - head->z;
        Lanes after = head[1].level[line] - drop - head[1].z, run = head[1].x - head->x;
        Mask passes = ((before > space->hair) ^ (after > space->hair)) & (run > 3 * space->hair);
        if (!any(passes)) continue;
        Overlap under = overlap_of(power_of(edges, head, before), power_of(edges, head + 1, after),
                                   length_squared_of(head, line));
        Lanes x = head->x + run * clip(where(after > before, under.from, under.to), all(0), all(1));
        for (int lane = 0; lane < LANES; lane++) {
            if (!passes[lane] || kinks->counts[lane] == MOST_KINKS) continue;
            kinks->x[kinks->counts[lane]++][lane] = x[lane];
            if (kinks->counts[lane] > kinks->most) kinks->most = kinks->counts[lane];
        }
    }
}

/* Adds the x of an edge at the foot of the crack, and wherever an arc meets the floor. Returns
 * whether there is any. */
static bool add_kinks(const Space *space, Edges *edges) {
    Kinks kinks = {.most = 0};
    float crack_depth = space->model->crack_depth;
    for (int i = 0; i < MOST_KINKS; i++) kinks.x[i] = edges->at[edges->count - 1].x;
    if (crack_depth > 0) find_kinks(space, edges, GROUND, crack_depth, &kinks);
    if (space->has_floor) find_kinks(space, edges, FLOOR, 0, &kinks);
    for (int i = 0; i < kinks.most; i++) insert_edge(edges, kinks.x[i]);
    return kinks.most > 0;
}

void cut_arcs(const Space *space, const Chords *chords, Lanes bulge, Slicing slicing,
              Edges *edges) {
    Lanes out = chords->half * (1 - bulge * bulge) / (2 * bulge);
    edges->has_centre = true;
    edges->is_curved = slicing.breaks != EVEN;
    edges->is_fine = slicing.breaks == AT_VERTICES;
    edges->centre_x = (chords->entry_x + chords->exit_x) / 2 - out * chords->sine;
    edges->centre_z = (chords->entry_z + chords->exit_z) / 2 + out * chords->cosine;
    space_arcs(chords, bulge, slicing, edges);
    if (slicing.breaks == AT_VERTICES || (slicing.breaks == AT_CORNERS && space->has_steps)) {
        for (int i = 0; i < edges->count; i++) own_edges[i] = edges->at[i].x;
        break_at(space, slicing.breaks, own_edges, edges->count, edges);
        set_arc_levels(chords, out, edges);
    }
    look_up_edges(space, edges);
    if (edges->is_fine && add_kinks(space, edges)) {
        set_arc_levels(chords, out, edges);
        look_up_edges(space, edges);
    }
}

/* Each segment is cut into even parts: as many as the first lane needs. Returns their edges. */
static int space_polylines(const Polylines *lines, int slices) {
    const Lanes *x = lines->x;
    int count = 0, last = lines->count - 1;
    float slices_per_x = (float)slices / (x[last][0] - x[0][0]);
    for (int i = 0; i < last; i++) {
        Lanes run = x[i + 1] - x[i];
        int parts = 1 + (int)clipped(run[0] * slices_per_x, 0, slices);
        for (int part = 0; part < parts && count < MOST_VERTICES + MOST_SLICES; part++)
            own_edges[count++] = x[i] + run * ((float)part / (float)parts);
    }
    own_edges[count] = x[last];
    return count + 1;
}

/* It works from the segment that every lane has reached, and on through any that some lane has. */
static void set_polyline_levels(const Polylines *lines, Edges *edges) {
    static Lanes slopes[MOST_VERTICES];
    const Lanes *x = lines->x, *z = lines->z;
    int last = lines->count - 1, first = 0;
    for (int i = 0; i < last; i++) slopes[i] = (z[i + 1] - z[i]) / (x[i + 1] - x[i]);
    for (Edge *edge = edges->at; edge < edges->at + edges->count; edge++) {
        first += first + 1 < last && !any(edge->x < x[first + 1]);
        edge->z = z[first] + slopes[first] * (edge->x - x[first]);
        for (int i = first + 1; i < last && any(edge->x > x[i]); i++)
            edge->z = where(edge->x > x[i], z[i] + slopes[i] * (edge->x - x[i]), edge->z);
    }
}

void cut_polylines(const Space *space, const Polylines *lines, Slicing slicing, Edges *edges) {
    int count = space_polylines(lines, slicing.count);
    break_at(space, slicing.breaks, own_edges, count, edges);
    set_polyline_levels(lines, edges);
    edges->has_centre = edges->is_curved = edges->is_fine = false;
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
 * So the kink is near its true place, with no more slices. Fine slices have edges there already. */
static void follow_floor(const Space *space, Edges *edges) {
    Edge *at = edges->at;
    float hair = space->hair;
    Lanes before = at[0].z - at[0].level[FLOOR] + hair, here = at[1].z - at[1].level[FLOOR] + hair;
    for (int i = 1; i + 1 < edges->count; i++) {
        Lanes after = at[i + 1].z - at[i + 1].level[FLOOR] + hair;
        Mask is_under = here < 0;
        if (any(is_under) && !edges->is_fine) {
            Mask is_step = (at[i].x - at[i - 1].x < 3 * hair) | (at[i + 1].x - at[i].x < 3 * hair);
            Mask starts = is_under & (before >= 0) & (after < 0) & ~is_step;
            Mask ends = is_under & (before < 0) & (after >= 0) & ~is_step;
            if (any(starts))
                move(space, &at[i], &at[i], &at[i - 1], here / (here - before), starts);
            if (any(ends)) move(space, &at[i], &at[i], &at[i + 1], here / (here - after), ends);
        }
        if (any(is_under)) at[i].z = maximum(at[i].z, at[i].level[FLOOR]);
        before = here;
        here = after;
    }
    for (int i = 1; space->has_steps && i + 2 < edges->count; i++) { /* over the top of a step */
        Mask is_step = at[i + 1].x - at[i].x < 3 * hair;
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
        for (int k = 0; k < i && any(reaches); k++)
            move(space, &at[k], &at[i - 1], &at[i], share, reaches);
        edges->is_cracked |= reaches;
        before = excess;
    }
}

void fit_to_ground(const Space *space, Edges *edges) {
    if (space->has_floor) follow_floor(space, edges);
    if (space->model->crack_depth > 0) start_below_crack(space, edges);
}
