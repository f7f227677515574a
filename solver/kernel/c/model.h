/* A prepared section, as solver/geometry/model.py has it and solver/kernel/packing.py sends it. */
#ifndef MODEL_H
#define MODEL_H

#include <stdbool.h>

enum { MOST_LINES = 32, CAPACITIES = 65, NO_WATER = -1 };
/* The first two lines. The tops of the strata under the first follow, and then the water lines. */
enum { GROUND = 0, FLOOR = 1 };

/* A line, by its level at the left and right of each strip. */
typedef struct {
    const double *left, *right;
} Profile;

typedef enum { CONSTANT, RU, PIEZOMETRIC, PHREATIC, GRID } PressureSource;

typedef struct {
    int soil; /* the same for strata of the same material */
    int top;  /* the index of its line */
    int water;
    bool impenetrable;
    float unit_weight, saturated_gain, cohesion, tan_friction;
    PressureSource source;
    float pressure; /* the constant, or ru */
    bool is_plain;  /* it has none of the rest */
    float cohesion_gradient;
    bool datum_is_ground;
    double datum;
    float across_cohesion, across_tan_friction, bedding_sine, bedding_cosine;
    float suction_tan_friction, suction_limit, root_cohesion, root_depth;
} Stratum;

typedef struct {
    double start, end, first_pressure, last_pressure;
} Surcharge;

typedef struct {
    double x, z, rightward, downward;
} LineLoad;

typedef enum { PULL, TENSION, TENSION_ALONG_SLIP, SHEAR } Action;

/* A straight support, which acts where it first leaves the sliding mass. */
typedef struct {
    double start_x, start_z, end_x, end_z;
    Action action;
    bool passive;
    bool has_head;       /* if so, the part within the mass holds no more than head and bond */
    float head, bond;    /* a force, and a force for each unit of length */
    const double *force; /* CAPACITIES values, at even steps from its start to its end */
} Member;

/* Columns are evenly spaced. Row j lies at the column's depth times (j / (rows - 1))². */
typedef struct {
    int columns, rows;
    const double *depths, *pressures;
} PressureGrid;

typedef struct {
    int strips, line_count, stratum_count, surcharge_count, line_load_count, member_count;
    const double *nodes;
    Profile lines[MOST_LINES];
    Stratum strata[MOST_LINES];
    Surcharge *surcharges;
    LineLoad *line_loads;
    Member *members;
    PressureGrid grid;
    int water; /* the line of the section's own water */
    bool has_floor, has_pond, has_passive;
    float water_weight, kh, kv, crack_depth, crack_fill;
    double metre; /* in the section's unit of length */
    double tiny;  /* lengths under this are rounding */
} Model;

void read_model(Model *model);

static inline double middle_of(Profile line, int strip) {
    return (line.left[strip] + line.right[strip]) / 2;
}

static inline bool is_above(const Model *model, Profile upper, Profile lower, int strip) {
    return middle_of(upper, strip) > middle_of(lower, strip) + 10 * model->tiny;
}

/* Roughly: enough to rank two strata. */
double typical_strength(const Stratum *stratum, double stress);

#endif
