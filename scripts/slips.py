"""Plausible slips in a port, as edits to the source of `pyport.listing`.

`harmless` gives the reason why a slip cannot change the estimate or a limit of a counted case.
The campaign checks that claim on many more cases than a default run has.
"""

from typing import NamedTuple


class Slip(NamedTuple):
    routine: str
    name: str
    file: str
    right: str
    wrong: str
    harmless: str = ""


_DRAWS = "only cases that draw random numbers reach it"
_TIE_ORDER = "it only reorders equal slopes"
_NO_TIES = "COMP is called below every slope, where no residuals at different x tie"

# fmt: off
SLIPS = [
    Slip("RNDMF", "other seed", "generator", "35637", "35673", _DRAWS),
    Slip("RNDMF", "other divisor", "generator", "/ 16777216", "/ 16777259", _DRAWS),
    Slip("fix-up", "nudge reversed", "responses", "if delta[i] == 1", "if delta[i] == 0", _DRAWS),
    Slip("fix-up", "equal y alone", "responses", "(x[i + 1 :] == x[i]) & ", ""),
    Slip("fix-up", "equal x alone", "responses", " & (y[i + 1 :] == y[i])", ""),
    Slip("LOG10", "natural logarithm", "responses", "math.log10(value)", "math.log(value)"),
    Slip("LOG10", "log of y + 1", "responses", "math.log10(value)", "math.log10(value + 1)"),
    Slip("LOG10", "option ignored", "programs", "    if log10:\n", "    if False:\n"),
    Slip("permutations", "last place missed", "permutations", "in range(1, item + 1)", "in range(1, item + (item < 4))"),
    Slip("permutations", "sampling from n = 7", "permutations", "n >= 10", "n >= 7"),
    Slip("permutations", "thinning at n = 7", "permutations", "{8: 0.75,", "{7: 0.75, 8: 0.75,"),
    Slip("permutations", "other thinning", "permutations", "0.972", "0.927", _DRAWS),
    Slip("permutations", "biased shuffle", "permutations", "unused[:, remaining - 1]", "unused[:, 0]", _DRAWS),
    Slip("SWITCH", "second step skipped", "permutations", "if k != 1:", "if k > 2:"),
    Slip("SWITCH", "index off by one", "permutations", "- j + k\n", "- j + k - 1\n"),
    Slip("SWITCH", "copy for swap", "permutations", "= arrangement[at], arrangement[at - 1]", "= arrangement[at], arrangement[at]"),
    Slip("SHUNT", "not called", "permutations", "    shunt(item - 1, arrangement)\n", ""),
    Slip("SHUNT", "one item short", "permutations", "shunt(item - 1,", "shunt(max(item - 2, 1),"),
    Slip("XCALC", "ties count as above", "permutations", "> placed[j]", ">= placed[j]"),
    Slip("XCALC", "ties count as below", "permutations", "< placed[j]", "<= placed[j]"),
    Slip("XCALC", "sign reversed", "permutations", "np.stack(sums, axis=1)", "-np.stack(sums, axis=1)"),
    Slip("XCALC", "items for x", "permutations", "placed = x[", "placed = np.arange(len(x))["),
    Slip("SAM", "sign reversed", "combinations", "ones_later - x[:, :-1] * later", "x[:, :-1] * later - ones_later"),
    Slip("SAM", "count off by one", "combinations", "* later\n", "* (later - 1)\n"),
    Slip("SAM", "last place missed", "combinations", "range(1, n + 1)", "range(1, n)"),
    Slip("SAM", "groups swapped", "programs", "len(points.x), treated)", "len(points.x), len(points.x) - treated)"),
    Slip("sizes", "n = 4 refused", "programs", "sizes=(4, 15)", "sizes=(5, 15)"),
    Slip("sizes", "n = 15 refused", "programs", "sizes=(4, 15)", "sizes=(4, 14)"),
    Slip("sizes", "n = 3 refused", "programs", "sizes=(3, 200)", "sizes=(4, 200)"),
    Slip("sizes", "n = 200 refused", "programs", "sizes=(3, 200)", "sizes=(3, 199)"),
    Slip("sizes", "M = 10 refused", "programs", "treated > 10", "treated >= 10"),
    Slip("slopes", "single precision", "programs", "fine_x.astype(real), fine_y.astype(real)", "fine_x.astype(real), fine_y.astype('f').astype(real)"),
    Slip("slopes", "rows taken as sorted", "steps", "np.nonzero(x[:, None] > x)  #", "np.nonzero(np.tril(x[:, None] > x))  #"),
    Slip("slopes", "censored pairs dropped", "steps", "np.nonzero(x[:, None] > x)  #", "np.nonzero((x[:, None] > x) & (delta[:, None] * delta > 0))  #"),
    Slip("slopes", "change from one flag", "steps", "delta[right] + delta[left]", "2 * delta[left]"),
    Slip("slopes", "change at most 1", "steps", "delta[right] + delta[left]", "delta[right] | delta[left]"),
    Slip("slopes", "no lower padding", "steps", "slopes[:1] - 1", "slopes[:1]"),
    Slip("slopes", "no upper padding", "steps", "slopes[-1:] + 1", "slopes[-1:]"),
    Slip("ORDER", "last pair unsorted", "steps", "range(len(values) - 1)", "range(len(values) - 2)"),
    Slip("ORDER", "changes not moved", "steps", "        labels[i], labels[at] = labels[at], labels[i]\n", ""),
    Slip("ORDER", "last of the smallest", "steps", "i + int(values[i:].argmin())", "len(values) - 1 - int(values[i:][::-1].argmin())", _TIE_ORDER),
    Slip("COMP", "tied x included", "steps", "i, j = np.nonzero(x[:, None] > x)", "i, j = np.nonzero(np.tril(x[:, None] == x, -1) | (x[:, None] > x))"),
    Slip("COMP", "flags exchanged", "steps", "delta[i] == 1, delta[j] == 1", "delta[j] == 1, delta[i] == 1"),
    Slip("COMP", "events only", "steps", "concordant = j_event &", "concordant = j_event & i_event &"),
    Slip("COMP", "strict at a censored tie", "steps", "z[i] >= z[j]", "z[i] > z[j]", _NO_TIES),
    Slip("S", "step taken late", "steps", "start - changes.cumsum()", "start - changes.cumsum() + changes"),
    Slip("estimate", "slope before the crossing", "steps", "curve.slopes[crossing],", "curve.slopes[crossing - 1],"),
    Slip("estimate", "first zero, not the middle", "steps", "(curve.slopes[first] + curve.slopes[last]) / 2", "curve.slopes[first]"),
    Slip("estimate", "one zero assumed", "steps", "last - len(zeros)", "last - 1"),
    Slip("estimate", "stretch ends early", "steps", "+ curve.slopes[last])", "+ curve.slopes[last - 1])"),
    Slip("RANK", "descending", "distribution", "(z[:, None] > z)", "(z[:, None] < z)"),
    Slip("RANK", "flags not ranked", "distribution", "ranked[(z[:, None] > z).sum(axis=1)]", "ranked[:]"),
    Slip("RANK", "inverse permutation", "distribution", "ranked[(z[:, None] > z).sum(axis=1)]", "ranked[z.argsort()]"),
    Slip("DIST", "flags off by one", "distribution", "ranked[:-1]", "ranked[1:]"),
    Slip("DIST", "cell off by one", "distribution", "minlength=cells + 1)[1:]", "minlength=cells + 1)[:-1]"),
    Slip("DIST", "censoring ignored", "distribution", "sums @ ranked[:-1]", "sums.sum(axis=1)"),
    Slip("tails", "level itself accepted", "distribution", "share > tail", "share >= tail"),
    Slip("tails", "one-sided level", "programs", ") / 200", ") / 100"),
    Slip("tails", "lower cutoff off by one", "distribution", "tail) - len(frequencies) // 2", "tail) - len(frequencies) // 2 - 1"),
    Slip("tails", "upper sum from the top", "distribution", "frequencies[-2::-1]", "frequencies[::-1]"),
    Slip("tails", "symmetry assumed", "search", "(lower_cutoff if direction == UPWARD else upper_cutoff)(", "direction * lower_cutoff("),
    Slip("COEF", "n - 1 for n - 2", "variance", "* (n - 2))", "* (n - 1))"),
    Slip("COEF", "factor 2 dropped", "variance", "2 * n * (n - 1)", "n * (n - 1)"),
    Slip("COEF", "ties in x ignored", "variance", "above.sum() + below.sum()", "n * (n - 1)"),
    Slip("COEF", "squares not subtracted", "variance", "real(rows @ rows - squares) /", "real(rows @ rows) /"),
    Slip("VAR", "wrong flag above", "variance", "(z > z[:, None]).sum(axis=1) * delta", "((z > z[:, None]) & event).sum(axis=1)"),
    Slip("VAR", "tie taken as below", "variance", "((z < z[:, None]) & event)", "((z <= z[:, None]) & event & ~np.eye(len(z), dtype=bool))"),
    Slip("VAR", "tie branch dropped", "variance", "events_below + ties  #", "events_below  #", "label 20 adds nothing unless the run meets tie-sign"),
    Slip("VAR", "squares not subtracted", "variance", "coef1 * real(rows @ rows - squares)", "coef1 * real(rows @ rows)"),
    Slip("VAR", "square root dropped", "variance", "np.sqrt(variance)", "variance"),
    Slip("VAR", "continuity correction", "variance", "-normal * np.sqrt(variance)", "-normal * np.sqrt(variance) - np.sign(normal) / 2"),
    Slip("VAR", "cutoff rounded", "search", "float(edge)", "float(round(edge))"),
    Slip("search", "z not negated", "search", "direction * model.normal", "model.normal"),
    Slip("search", "never recomputed", "search", "no_cutoff or pattern_changed", "no_cutoff"),
    Slip("search", "ICH forgotten", "search", "pattern_changed |= ", "pattern_changed = "),
    Slip("search", "ICH from the first slope", "search", "                pattern_changed |= curve.changes[j] == 1\n", ""),
    Slip("search", "equal slopes not crossed", "search", "while curve.slopes[j] == curve.slopes[j + direction]:", "while False:"),
    Slip("search", "residuals at the slope", "search", "(curve.slopes[gap] + curve.slopes[gap + 1]) / 2", "curve.slopes[gap]"),
    Slip("search", "upper test not strict", "search", "s < cutoff if", "s <= cutoff if"),
    Slip("search", "lower test not strict", "search", "else s > cutoff", "else s >= cutoff"),
    Slip("search", "S(J) going down", "search", "int(curve.s[gap])", "int(curve.s[j])"),
    Slip("search", "far end of the gap", "search", "float(curve.slopes[j])", "float(curve.slopes[j + direction])"),
    Slip("search", "9999 for infinity", "search", "direction * math.inf", "direction * 9999.0"),
    Slip("search", "last gap not tested", "search", "curve.pairs if direction == UPWARD else 1", "curve.pairs - 1 if direction == UPWARD else 2"),
    Slip("search", "zero gaps tested", "programs", "find_limit(last, UPWARD)", "find_limit(first, UPWARD)"),
]
# fmt: on
