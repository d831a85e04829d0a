/* The shared tree as the vector loops see it. Other threads may add to it while they run. */
#pragma once

#include <stddef.h>

#include "base/machine.h"

enum { SHEET_LANES = 4, INNER_SHEETS = 2 };

/* Four forms side by side. The header is followed by lines of four doubles: each form's factor, its
 * constant, and its slope on each axis. A form's value is multiplied by its factor, which is
 * infinite for a ray: that bounds nothing unless it is negative, and then it bounds everything.
 * An unused lane has an infinite constant. The constant is written last and read first. */
typedef struct __attribute__((aligned(32))) Sheet {
    struct Sheet *next;
    void **records; /* NULL, or for each lane NULL or what is known about it exactly. */
    int used;
} Sheet;

/* A node is followed by its first sheet, and a lower child by its sibling. */
typedef struct __attribute__((aligned(32))) Node {
    struct Node *children;
    struct Node *parent;
    int64_t bound; /* What it adds to its parent's bounds, */
    int place;     /* and which of the limits that is. */
    int busy;      /* A thread is adding to it. */
} Node;

/* A node that may hold a better solution, though none above `value`. */
typedef struct {
    double value;
    Node *node;
} OpenNode;

typedef struct {
    const double *point;
    int width;
    double cutoff;       /* Nodes below this are closed. */
    double near;         /* Those below this might tie, so they are listed and not entered. */
    const Node *settled; /* This one is closed too. */
    OpenNode *queue;
    OpenNode *open; /* Where the nodes are listed. It has as much room as the queue. */
    int64_t sheets; /* Counts those that are read. */
    int queued;     /* How many nodes the last sifting read. */
} Sieve;

ALWAYS_INLINE double *sheet_lines(const Sheet *sheet) { return (double *)(sheet + 1); }
ALWAYS_INLINE Sheet *first_sheet(const Node *node) { return (Sheet *)(node + 1); }

ALWAYS_INLINE size_t sheet_size(int width) {
    return sizeof(Sheet) + (size_t)(width + 1) * SHEET_LANES * sizeof(double);
}

ALWAYS_INLINE Node *sibling(const Node *node, int width) {
    return (Node *)((char *)node + sizeof(Node) + sheet_size(width));
}

/* The least value on a chain of sheets, or the first that is found below `enough`. */
double least_value(const Sheet *sheet, Sieve *sieve, double enough);

/* Write every value on a chain of at most `most` sheets. Returns the least, and their count. */
double all_values(const Sheet *sheet, Sieve *sieve, int most, double *values, int *count);

/* Go down from the first `count` nodes of the queue, and list those at which the stored bounds
 * stop without closing. At most `room` nodes are read. Returns the length of the list. */
int sift(Sieve *sieve, int count, int room);
