# A decision diagram: all the whole solutions at one point's limits, as the paths of a graph.
#
# The columns are decided in turn. A node stands for the activities of the rows that are begun and
# not finished, so partial solutions with the same future share one. For any costs, the best
# solution is then a longest path (Bergman, Cire, van Hoeve and Hooker, Decision Diagrams for
# Optimization).
#
# For x + y + z = 1 in 0-1 columns there are two nodes after each of x and y: "0 so far" and "1".
#
# Entries and values are below 2^24, and each row's terms add up to less than 2^52. So no sum here
# overflows, and a limit of FAR stays beyond every value.

cdef int64_t LARGEST_VALUE = 1 << 24
cdef double LARGEST_ACTIVITY = 2.0**52
cdef int64_t FAR = <int64_t>1 << 60
cdef int LONGEST_COST = 80  # Bits. With those of a value and of the count of columns, it is 125.
cdef int MOST_COLUMNS = 1 << 20


cdef enum Outcome:
    BUILT
    TOO_LARGE  # For the work that it was given.
    UNFIT  # Its numbers are too large, or a column has no bound.


cdef struct Arc:
    int column
    int value
    int target


# Node k has the arcs from first[k] up to first[k + 1].
cdef struct Graph:
    int nodes
    int node_capacity
    int arc_capacity
    int *first
    Arc *arcs


# The nodes at which one column is decided.
cdef struct Layer:
    int count
    int capacity
    int64_t *states  # For each node, the activity in each slot.
    int *buckets  # Twice as many as the capacity. Each has a node plus 1.


@cython.final
cdef class Diagram(Owner):
    """Each arc leads to an earlier node, and node 0 is the end. A column on no arc is 0."""

    cdef Graph graph
    cdef int root  # Or -1 if there is no solution.
    cdef int columns
    cdef int128 *costs
    cdef int128 *lengths  # By node: of its longest path,
    cdef int *choices  # which starts with this arc.

    cdef bint take_costs(self, const num *objective) noexcept nogil:
        """False if they are too long."""
        cdef int column
        for column in range(self.columns):
            if is_narrow(objective[column]):
                self.costs[column] = objective[column]
            elif bit_length(objective[column]) <= LONGEST_COST:
                write_words(<uint64_t *>&self.costs[column], 2, objective[column])
            else:
                return False
        return True

    cdef int find_best(self, num *x) except -1 nogil:
        """There must be a solution."""
        cdef const Arc *arc
        cdef int128 length
        cdef int node, index
        for node in range(1, self.graph.nodes):
            for index in range(self.graph.first[node], self.graph.first[node + 1]):
                arc = self.graph.arcs + index
                length = self.lengths[arc.target] + arc.value * self.costs[arc.column]
                if index == self.graph.first[node] or length > self.lengths[node]:
                    self.lengths[node] = length
                    self.choices[node] = index
        clear_numbers(x, self.columns)
        node = self.root
        while node:
            arc = self.graph.arcs + self.choices[node]
            store(&x[arc.column], from_machine(arc.value))
            node = arc.target
        return 0


@cython.final
cdef class DiagramBuilder(Owner):
    """It is used once, after the point's `find_row_bounds`."""

    cdef Point point
    cdef Graph graph  # From the root down.
    cdef int64_t *limits  # For variable v, its lower at 2 v and then its upper.
    cdef int64_t *rests  # The same for each entry: what the later terms of its row can add up to.
    cdef int *cursors  # By row: its entry that is next,
    cdef int *slots  # and its place in a state.
    cdef int width  # Of a state.
    cdef Layer layers[2]

    def __init__(self, Point point):
        cdef Program program = point.program
        self.point = point
        self.limits = take_int64s(self.storage, 2 * (program.columns + program.rows))
        self.rests = take_int64s(self.storage, 2 * program.most_entries)
        self.cursors = take_ints(self.storage, 3 * program.rows)
        self.slots = self.cursors + program.rows

    cdef int build(self, int64_t work, double room, Budget budget) except -1 nogil:
        """Return the Outcome. `room` is in bytes."""
        cdef int64_t last_work = budget.work + work
        cdef int column, node, outcome
        spend(budget, 100 + 20 * self.point.program.most_entries)
        if not (read_limits(self) and add_up_rests(self)):
            return UNFIT
        assign_slots(self)
        grow_layer(self, &self.layers[0])
        self.layers[0].count = 1
        for column in range(self.point.program.columns):
            self.layers[1].count = 0
            grow_layer(self, &self.layers[1])
            for node in range(self.layers[0].count):
                outcome = expand(self, column, node, last_work, budget)
                if outcome != BUILT or self.storage.size > room:
                    return UNFIT if outcome == UNFIT else TOO_LARGE
            for node in range(
                self.point.program.column_start[column], self.point.program.column_start[column + 1]
            ):
                self.cursors[self.point.program.column_row[node]] += 1
            self.layers[0], self.layers[1] = self.layers[1], self.layers[0]
        return BUILT

    cdef Diagram finish(self):
        """Drop the dead ends, and pass over each node that leaves its column no value but 0."""
        cdef Diagram diagram = Diagram()
        cdef Graph *graph = &diagram.graph
        cdef int *names = take_ints(self.storage, self.graph.nodes + 1)
        cdef int node, index, first
        cdef Arc arc
        add_node(graph, diagram.storage)
        for node in range(self.graph.nodes - 1, -1, -1):
            add_node(graph, diagram.storage)
            first = graph.first[graph.nodes - 1]
            for index in range(self.graph.first[node], self.graph.first[node + 1]):
                arc = self.graph.arcs[index]
                arc.target = names[arc.target]
                if arc.target >= 0:
                    add_arc(graph, arc, diagram.storage)
            index, names[node] = graph.first[graph.nodes] - first, graph.nodes - 1
            if not index or (index == 1 and not graph.arcs[first].value):
                names[node] = graph.arcs[first].target if index else -1
                graph.nodes -= 1
        diagram.root, diagram.columns = names[0], self.point.program.columns
        diagram.costs = <int128 *>diagram.storage.take(diagram.columns + graph.nodes, 16)
        diagram.lengths = diagram.costs + diagram.columns
        diagram.choices = take_ints(diagram.storage, graph.nodes)
        return diagram


cdef bint read_limits(DiagramBuilder builder) noexcept nogil:
    cdef int place, columns = builder.point.program.columns
    cdef num limit
    for place in range(2 * (columns + builder.point.program.rows)):
        limit = (builder.point.upper if place % 2 else builder.point.lower)[place // 2]
        if not is_finite(limit):
            builder.limits[place] = FAR if place % 2 else -FAR
            continue
        builder.limits[place] = machine_value(limit)
        if llabs(builder.limits[place]) >= (LARGEST_VALUE if place < 2 * columns else FAR >> 8):
            return False
    return columns < MOST_COLUMNS


cdef bint add_up_rests(DiagramBuilder builder) noexcept nogil:
    """False also if a row with no entry is broken."""
    cdef const int *start = builder.point.program.start
    cdef const int64_t *limits
    cdef int64_t rest[2]
    cdef int64_t value, bound
    cdef int row, column, entry, side
    cdef double size
    for row in range(builder.point.program.rows):
        rest[0] = rest[1] = 0
        size, builder.cursors[row] = 0, start[row]
        limits = builder.limits + 2 * (builder.point.program.columns + row)
        if start[row] == start[row + 1] and not limits[0] <= 0 <= limits[1]:
            return False
        for entry in range(start[row + 1] - 1, start[row] - 1, -1):
            value = machine_value(builder.point.program.values[entry])
            column = builder.point.program.index[entry]
            for side in range(2):
                builder.rests[2 * entry + side] = rest[side]
                bound = builder.limits[2 * column + (side == (value > 0))]
                size += <double>llabs(value) * min(llabs(bound), LARGEST_VALUE)
                if llabs(value) >= LARGEST_VALUE or size >= LARGEST_ACTIVITY:
                    return False
                if llabs(bound) == FAR or llabs(rest[side]) == FAR:
                    rest[side] = FAR if side else -FAR
                else:
                    rest[side] += value * bound
    return True


cdef void assign_slots(DiagramBuilder builder) noexcept nogil:
    """A row has one from its first column to its last."""
    cdef const int *start = builder.point.program.start
    cdef const int *first = builder.point.program.column_start
    cdef int *unused = builder.slots + builder.point.program.rows
    cdef int column, entry, row, count = 0
    for column in range(builder.point.program.columns):
        for entry in range(first[column], first[column + 1]):
            row = builder.point.program.column_row[entry]
            if builder.point.program.index[start[row]] == column:
                builder.slots[row] = unused[count - 1] if count else builder.width
                builder.width, count = builder.width + (not count), count - (count > 0)
        for entry in range(first[column], first[column + 1]):
            row = builder.point.program.column_row[entry]
            if builder.point.program.index[start[row + 1] - 1] == column:
                unused[count], count = builder.slots[row], count + 1


cdef int expand(
    DiagramBuilder builder, int column, int node, int64_t last_work, Budget budget
) except -1 nogil:
    """Give a node an arc for each value that its rows still allow."""
    cdef const int64_t *state = builder.layers[0].states + <Py_ssize_t>node * builder.width
    cdef const int64_t *limits
    cdef const int64_t *rest
    cdef int64_t low = builder.limits[2 * column], high = builder.limits[2 * column + 1]
    cdef int64_t entry_value, least, most, value
    cdef int entry, row, next_first = builder.graph.nodes - node + builder.layers[0].count
    cdef const int *first = builder.point.program.column_start + column
    for entry in range(first[0], first[1]):
        row = builder.point.program.column_row[entry]
        entry_value = machine_value(builder.point.program.column_values[entry])
        limits = builder.limits + 2 * (builder.point.program.columns + row)
        rest = builder.rests + 2 * builder.cursors[row]
        least = limits[0] - rest[1] - state[builder.slots[row]]
        most = limits[1] - rest[0] - state[builder.slots[row]]
        if entry_value < 0:
            least, most, entry_value = -most, -least, -entry_value
        low, high = max(low, ceil_div(least, entry_value)), min(high, floor_div(most, entry_value))
    if low <= high and max(-low, high) >= LARGEST_VALUE:
        return UNFIT
    if budget.work + (high - low if low < high else 0) * arc_work(builder, first) > last_work:
        return TOO_LARGE
    add_node(&builder.graph, builder.storage)
    for value in range(low, high + 1):
        entry = next_first + successor(builder, state, column, value)
        add_arc(&builder.graph, Arc(column, value, entry), builder.storage)
        spend(budget, arc_work(builder, first))
    return BUILT


cdef inline int64_t arc_work(DiagramBuilder builder, const int *first) noexcept nogil:
    return 20 + 2 * builder.width + 8 * (first[1] - first[0])


cdef int successor(
    DiagramBuilder builder, const int64_t *before, int column, int64_t value
) except -1 nogil:
    """Its number in the next layer. Activities that can no longer matter count as the same."""
    cdef Layer *layer = &builder.layers[1]
    cdef const int *first = builder.point.program.column_start + column
    cdef const int64_t *limits
    cdef const int64_t *rest
    cdef int64_t activity
    cdef int entry, row
    if layer.count == layer.capacity:
        grow_layer(builder, layer)
    cdef int64_t *state = layer.states + <Py_ssize_t>layer.count * builder.width
    memcpy(state, before, builder.width * sizeof(int64_t))
    for entry in range(first[0], first[1]):
        row = builder.point.program.column_row[entry]
        limits = builder.limits + 2 * (builder.point.program.columns + row)
        rest = builder.rests + 2 * builder.cursors[row]
        activity = state[builder.slots[row]]
        activity += value * machine_value(builder.point.program.column_values[entry])
        if builder.cursors[row] == builder.point.program.start[row + 1] - 1:
            activity = 0
        elif limits[0] == -FAR and limits[1] != FAR and rest[1] != FAR:
            activity = max(activity, limits[1] - rest[1])
        elif limits[1] == FAR and limits[0] != -FAR and rest[0] != -FAR:
            activity = min(activity, limits[0] - rest[0])
        state[builder.slots[row]] = activity
    cdef int *bucket = bucket_of(layer, state, builder.width)
    if not bucket[0]:
        layer.count += 1
        bucket[0] = layer.count
    return bucket[0] - 1


cdef int *bucket_of(const Layer *layer, const int64_t *state, int width) noexcept nogil:
    """The one that has this state, or else an empty one for it."""
    cdef uint64_t place = hash_of(state, width)
    cdef int *bucket
    while True:
        bucket, place = layer.buckets + (place & (2 * layer.capacity - 1)), place + 1
        if not bucket[0] or not memcmp(
            layer.states + <Py_ssize_t>(bucket[0] - 1) * width, state, width * sizeof(int64_t)
        ):
            return bucket


cdef int grow_layer(DiagramBuilder builder, Layer *layer) except -1 nogil:
    """If it is full; and fill its buckets afresh."""
    cdef Py_ssize_t width = builder.width
    cdef int node
    if layer.count == layer.capacity:
        layer.capacity = max(2 * layer.capacity, 16)
        layer.states = <int64_t *>moved(
            builder.storage, layer.states, layer.count * width, layer.capacity * width, 8
        )
        layer.buckets = take_ints(builder.storage, 2 * layer.capacity)
    memset(layer.buckets, 0, 2 * layer.capacity * sizeof(int))
    for node in range(layer.count):
        bucket_of(layer, layer.states + node * width, width)[0] = node + 1
    return 0


cdef int add_node(Graph *graph, Storage storage) except -1 nogil:
    if graph.nodes == graph.node_capacity:
        graph.node_capacity = 2 * graph.nodes + 64
        graph.first = <int *>moved(
            storage, graph.first, graph.nodes + 1, graph.node_capacity + 1, sizeof(int)
        )
    graph.nodes += 1
    graph.first[graph.nodes] = graph.first[graph.nodes - 1]
    return 0


cdef int add_arc(Graph *graph, Arc arc, Storage storage) except -1 nogil:
    """To the latest node."""
    cdef int count = graph.first[graph.nodes]
    if count == graph.arc_capacity:
        graph.arc_capacity = 2 * count + 64
        graph.arcs = <Arc *>moved(storage, graph.arcs, count, graph.arc_capacity, sizeof(Arc))
    graph.arcs[count], graph.first[graph.nodes] = arc, count + 1
    return 0
