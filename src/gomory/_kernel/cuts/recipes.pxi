# Keeping the recipes of cuts, and following them at the next point. See recipes.pxd.

cdef Py_ssize_t MOST_RECIPE_BYTES = 1 << 24  # At one point. Later cuts have none.


@cython.final
cdef class Recipes(Owner):
    """The rows and columns of the problem's model must stay as they are."""

    def __init__(self, PathCut path_cut, Coverer coverer):
        self.problem = path_cut.knapsack.problem
        self.knapsack, self.path_cut, self.coverer = path_cut.knapsack, path_cut, coverer
        self.choices = <const Choice **>self.storage.take(
            self.problem.lp.most_columns + self.problem.model.rows, sizeof(Choice *)
        )

    cdef int write(self, Mechanisms family) except -2 nogil:
        """Of the knapsack's latest cut. Returns its label, or -1 if it rests on other cuts."""
        cdef Recipe head = head_of(self.knapsack, family)
        if not head.row_count:
            return -1
        cdef int label = place_recipe(self, &head)
        if label >= 0:
            fill_recipe(<Recipe *>(self.bytes[0] + label), self.knapsack, self.path_cut)
        return label

    cdef void clear(self) noexcept nogil:
        self.used = 0

    cdef int renew_cuts(self, Budget budget) except -1 nogil:
        """The problem has moved to another point. Replace each cut by one that is true there.

        A new cut takes the place of the old in the basis, which need not stay dual feasible.
        """
        cdef int row, rows = self.problem.matrix.rows
        self.bytes[0], self.bytes[1] = self.bytes[1], self.bytes[0]
        self.capacity[0], self.capacity[1], self.used = self.capacity[1], self.capacity[0], 0
        if rows == self.problem.ranges.rows:
            return 0
        self.knapsack.prepare(self.problem.ranges.kind)
        spend(budget, 10 * <int64_t>entry_count(self.problem.matrix))
        for row in range(self.problem.ranges.rows, rows):
            spend(budget, renew_cut(self, self.problem, row))
        return replace_cuts(self.problem, rows, budget)


cdef inline SummedRow *rows_of(const Recipe *recipe) noexcept nogil:
    return <SummedRow *>(recipe + 1)


cdef inline Choice *choices_of(const Recipe *recipe) noexcept nogil:
    return <Choice *>(rows_of(recipe) + recipe.row_count)


cdef inline Py_ssize_t size_of(const Recipe *recipe) noexcept nogil:
    return (
        sizeof(Recipe) + recipe.row_count * sizeof(SummedRow) + recipe.choice_count * sizeof(Choice)
    )


cdef Recipe head_of(Knapsack knapsack, Mechanisms family) noexcept nogil:
    """It has no rows if the cut can have no recipe."""
    cdef Recipe head = Recipe(
        family, knapsack.sign, knapsack.rows_added, knapsack.whole_count, -1, 0
    )
    cdef const Term *term
    cdef int index
    for index in range(knapsack.rows_added):
        if knapsack.summed[index].row >= knapsack.problem.ranges.rows:
            head.row_count = 0
    if family != PATH_CUTS:
        head.choice_count += knapsack.real_count + knapsack.left_out_count
    if family & (CUTS | ROUNDING_CUTS):
        term = knapsack.wholes + divisor_term(knapsack)
        head.divisor, head.ratio = term.variable, knapsack.scale * fabs(term.weight)
    return head


cdef int place_recipe(Recipes recipes, const Recipe *head) except -2 nogil:
    """Make room for it and write its head. Returns its label, or -1."""
    cdef Py_ssize_t label = recipes.used, end = recipes.used + size_of(head)
    if end > MOST_RECIPE_BYTES:
        return -1
    if end > recipes.capacity[0]:
        recipes.bytes[0] = <char *>moved(recipes.storage, recipes.bytes[0], label, 2 * end, 1)
        recipes.capacity[0] = 2 * end
    (<Recipe *>(recipes.bytes[0] + label))[0], recipes.used = head[0], end
    return label


cdef void fill_recipe(Recipe *recipe, Knapsack knapsack, PathCut path_cut) noexcept nogil:
    cdef Choice *choices = choices_of(recipe)
    cdef const Source *source
    cdef int index
    memcpy(rows_of(recipe), knapsack.summed, recipe.row_count * sizeof(SummedRow))
    if recipe.family == PATH_CUTS:
        for index in range(recipe.choice_count):
            source = path_cut.sources + index
            choices[index] = Choice(
                source.variable, source.side, knapsack.wholes[index].variable != source.variable, 0
            )
    else:
        choices = note_choices(choices, knapsack.wholes, knapsack.whole_count)
        choices = note_choices(choices, knapsack.reals, knapsack.real_count)
        note_choices(choices, knapsack.left_out, knapsack.left_out_count)


cdef inline Choice *note_choices(Choice *choices, const Term *terms, int count) noexcept nogil:
    cdef int index
    for index in range(count):
        choices[index] = Choice(
            terms[index].variable, terms[index].side, terms[index].moving != NULL,
            terms[index].value,
        )
    return choices + count


cdef int renew_cut(Recipes recipes, Subproblem problem, int row) except -1 nogil:
    """Add the new cut as a row, and make that the old one's label; or -1. Returns the work."""
    cdef Span cut = Span(0, problem.spare_index, problem.spare_value)
    cdef int label = problem.matrix.label[row]
    if label < 0:
        return 10
    cdef const Recipe *recipe = <const Recipe *>(recipes.bytes[1] + label)
    cdef double limit = follow_recipe(recipes, recipe, &cut)
    problem.matrix.label[row] = -1
    if limit < INFINITY and tidy_cut(problem.ranges, cut, &limit):
        if holds_optimum_but_for_cuts(problem):
            check_cut(problem, cut, limit, RECIPES)
        note_use(RECIPES)
        label, problem.matrix.label[row] = place_recipe(recipes, recipe), problem.matrix.rows
        if label >= 0:
            memcpy(recipes.bytes[0] + label, recipe, size_of(recipe))
        problem.matrix.add_row(cut, -INFINITY, limit)
        problem.matrix.label[problem.matrix.rows - 1] = label
    return 200 + 60 * recipe.row_count + 100 * recipe.choice_count


cdef int replace_cuts(Subproblem problem, int first_new, Budget budget) except -1 nogil:
    """A tableau can drop only the rows whose slacks are basic, so it first pivots those in."""
    cdef int row
    problem.lp.take_new_rows()
    cdef char *is_slack = problem.lp.state.is_basic + problem.lp.columns
    for row in range(problem.ranges.rows, first_new):
        if problem.matrix.label[row] >= 0:
            is_slack[problem.matrix.label[row]] = is_slack[row]
        is_slack[row] = True
    if problem.lp.has_tableau:
        problem.lp.prepare(budget)
    cdef char *kept = <char *>problem.lp.move
    for row in range(problem.matrix.rows):
        kept[row] = not problem.ranges.rows <= row < first_new
    problem.lp.keep_rows(kept)
    return 0


cdef double follow_recipe(Recipes recipes, const Recipe *recipe, Span *cut) except? -1 nogil:
    """Write the cut, and return its upper limit; or infinity if there is none."""
    cdef const Choice *choices = choices_of(recipe)
    cdef int index
    cdef bint is_made
    for index in range(recipe.choice_count):
        recipes.choices[choices[index].variable] = choices + index
    recipes.knapsack.choices = recipes.choices
    try:
        is_made = remake_cut(recipes, recipes.knapsack, recipe)
    finally:
        recipes.knapsack.choices = NULL
        for index in range(recipe.choice_count):
            recipes.choices[choices[index].variable] = NULL
    return recipes.knapsack.write_cut(cut) if is_made else INFINITY


cdef bint remake_cut(Recipes recipes, Knapsack knapsack, const Recipe *recipe) except -1 nogil:
    cdef const SummedRow *summed = rows_of(recipe)
    cdef int index
    knapsack.clear()
    recipes.path_cut.clear()
    for index in range(recipe.row_count):
        knapsack.add_row(summed[index].row, summed[index].weight, summed[index].cancelled)
        if recipe.family == PATH_CUTS:
            recipes.path_cut.take_sum(recipe.sign)
    if recipe.family == PATH_CUTS:
        return recipes.path_cut.steps and recipes.path_cut.form() > -INFINITY
    if not knapsack.form(recipe.sign, False):
        return False
    if recipe.family & (COVERS | FLOW_COVERS):
        return recipes.coverer.find_cover() and (
            recipes.coverer.lift_cover()
            if recipe.family == COVERS
            else recipes.coverer.lift_flow_cover()
        )
    for index in range(knapsack.whole_count):
        if knapsack.wholes[index].variable == recipe.divisor:
            knapsack.scale = recipe.ratio / fabs(knapsack.wholes[index].weight)
            return fabs(knapsack.scale * knapsack.capacity) < LARGEST_CAPACITY and write_rounding(
                knapsack, knapsack.scale
            )
    return False
