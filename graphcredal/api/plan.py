"""From a call's arguments to its plan. Only here are options checked, refused and defaulted."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, cast

from graphcredal.api.methods import MEDOID_METHODS, METHODS, Method, owners
from graphcredal.api.options import OPTIONS, SOURCES, MedoidOptions, checked, options_of
from graphcredal.errors import Caveat, InputError, InputTypeError
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.methods.common import Settings
from graphcredal.methods.medoids.objects import Objects
from graphcredal.methods.medoids.on_graph import MOST_NODES_FOR_A_MATRIX, REACH
from graphcredal.methods.medoids.settings import Index, MedoidSettings
from graphcredal.methods.medoids.starts import STARTS, count_of_medoids, row_of_medoid
from graphcredal.similarity import PRECOMPUTED, Similarity, index_name, index_options
from graphcredal.support.checks import Seed, check_choice, check_options, check_seed, check_whole
from graphcredal.support.text import in_words

_MOST_NODES_FOR_ECMDD = 2000
_ARGUMENTS = ("n_communities", "method", "similarity", "weight", "seed")
#: Even at its default, each of these asks for ECMdd as the paper has it.
_PAPER_PARAMETERS = frozenset(["alpha", "beta", "delta", "eta", "gamma"])
#: For these, None is a value too: it has them fitted to the data.
_FITTED = frozenset(["beta", "delta", "gamma"])
#: The default of these depends on the form of ECMdd, so each value asks for something.
_FORM_OPTIONS = frozenset(["n_medoids", "init", "reach"])
#: A result of the block model records all of these.
_RECORDED = frozenset(["resolution", "overlap", "min_size", "max_iter"])
_NOT_FOR_GROUPS = frozenset(["directed", "signed", "layers"])


@dataclass(frozen=True)
class Plan:
    """What will run: the method, and in its settings its form and the value of every option."""

    method: str
    settings: Settings
    weight: str | None
    caveats: tuple[Caveat, ...] = ()
    #: The options without which ``method="auto"`` would have run another method.
    chosen_by: tuple[str, ...] = ()


@dataclass(frozen=True)
class Call:
    """What a caller asked for. Every name and value is checked, and none conflicts with another."""

    method: str
    n_communities: int | None
    weight: str | None
    seed: int
    #: The options that were given, with the similarity; and those that ask for more than a default.
    options: Mapping[str, Any]
    asked: frozenset[str]

    @classmethod
    def of(
        cls,
        n_communities: Any = None,
        *,
        method: str = "auto",
        similarity: Similarity | None = None,
        weight: str | None = "weight",
        seed: Seed = 0,
        **given: Any,
    ) -> "Call":
        """Take the arguments of `detect_communities`."""
        check_choice("method", method, ["auto", *METHODS])
        if n_communities is not None:
            n_communities = check_whole("n_communities", n_communities, 1)
        given = {name: value for name, value in given.items() if not _is_left_out(name, value)}
        options = checked(given) | ({} if similarity is None else {"similarity": similarity})
        if callable(similarity) and "steps" in given.keys() & index_options(similarity, {}):
            # None may mean something to an index of the caller's own.
            options["steps"] = given["steps"]
        asked = {name for name, value in options.items() if not _is_default(name, value)}
        asked |= options.keys() & _PAPER_PARAMETERS | given.keys() & _FITTED
        call = cls(method, n_communities, weight, check_seed(seed), options, frozenset(asked))
        # No conflict depends on the graph's size, so this finds them all before any is read.
        if call.is_precomputed:
            call.matrix_options()
        else:
            call.plan_for_size(0)
        return call

    def but(self, **changes: Any) -> "Call":
        """Give the same call with some options changed."""
        options = dict.fromkeys(self.asked & _PAPER_PARAMETERS) | dict(self.options) | changes
        return Call.of(
            self.n_communities, method=self.method, weight=self.weight, seed=self.seed, **options
        )

    @property
    def sources(self) -> dict[str, Any]:
        """The options that point to evidence besides the edges."""
        return {name: self.options[name] for name in SOURCES if name in self.asked}

    @property
    def is_precomputed(self) -> bool:
        """Whether dissimilarities are given in place of a graph."""
        return self.options.get("similarity") == PRECOMPUTED

    @property
    def matrix_method(self) -> str:
        """The method for given dissimilarities."""
        return "ecmdd" if self.method == "auto" else self.method

    def matrix_options(self) -> dict[str, Any]:
        """Give the options for given dissimilarities, and refuse those that need a graph."""
        method = MEDOID_METHODS.get(self.matrix_method)
        for_graphs = self.asked & (OPTIONS.keys() - options_of(MedoidOptions).keys() - {"max_iter"})
        refused = sorted(for_graphs) + ["weight"] * (self.weight not in ("weight", None))
        if self.options.get("init") == "edges":
            refused.append('init="edges"')
        if method is None or refused:
            clash = refused[0] if method else f"method={self.method!r}"
            raise InputError(
                f'{clash} needs a graph, and similarity="precomputed" has none. Leave one out.'
            )
        self._refuse_foreign(method)
        own = {name: self.options[name] for name in method.defaults if name in self.options}
        return own | {"seed": self.seed}

    def plan(self, graph: PreparedGraph) -> Plan:
        """Settle what the call leaves open, by the graph's size and its kind."""
        if graph.is_group is None:
            return self.plan_for_size(len(graph.whole))
        refused = sorted(
            self.asked & _NOT_FOR_GROUPS | self.asked - {*METHODS["blockmodel"].options}
        )
        if self.method not in ("auto", "blockmodel"):
            refused = [f"method={self.method!r}"]
        if refused:
            raise InputError(
                f"A graph of members and groups takes no {in_words(refused, 'or')}. Leave that "
                "out; or to treat all nodes alike, delete their attribute 'kind'."
            )
        return replace(self, method="blockmodel").plan_for_size(len(graph.whole))

    def plan_for_size(self, n_nodes: int) -> Plan:
        """Give the plan for a graph with one kind of node."""
        name = self._auto_method(n_nodes) if self.method == "auto" else self.method
        method = METHODS[name]
        self._refuse_foreign(method)
        values = {own: self.options[own] for own in method.defaults if own in self.options}
        values |= {"n_communities": self.n_communities, "seed": self.seed}
        if name in MEDOID_METHODS:
            plan = self._medoid_plan(name, values, n_nodes)
        else:
            plan = Plan(name, method.settings(**values), self.weight)
        usual = self._usual_method(n_nodes)
        if self.method != "auto" or name == usual:
            return plan
        return replace(plan, chosen_by=tuple(sorted(self.asked - {*METHODS[usual].options})))

    def _usual_method(self, n_nodes: int) -> str:
        """Name the method that runs if no option asks for another."""
        is_for_ecmdd = self.n_communities is not None and n_nodes <= _MOST_NODES_FOR_ECMDD
        return "ecmdd" if is_for_ecmdd else "blockmodel"

    def _auto_method(self, n_nodes: int) -> str:
        if self.sources:
            return "blockmodel"
        if "similarity" not in self.asked:
            check_options(self.asked, [*_ARGUMENTS, *OPTIONS], "detect_communities")
        takers = [name for name, own in METHODS.items() if self.asked <= set(own.options)]
        if "blockmodel" not in takers:
            return takers[0] if takers else "ecmdd"
        if self._usual_method(n_nodes) == "blockmodel":
            return "blockmodel"
        # The `params` of an earlier run repeat it, though each of them alone asks for nothing.
        is_repeat = self.options.keys() >= _RECORDED and "max_iter" in self._unlike("ecmdd")
        return "ecmdd" if "ecmdd" in takers and not is_repeat else "blockmodel"

    def _refuse_foreign(self, method: Method) -> None:
        """Refuse the options of another method by name, and any other with the nearest valid."""
        similarity = self.options.get("similarity")
        if self.sources and (similarity is not None or not self.sources.keys() <= {*method.inputs}):
            clash = f"method={self.method!r}" if similarity is None else "similarity"
            raise InputError(
                f"{in_words(SOURCES)} need the block model, and no index. Leave {clash} out."
            )
        valid, title = [*method.options, *_ARGUMENTS], method.title
        if "similarity" in method.inputs:
            index = similarity or "signal"
            # An index of the caller's own may take any name.
            valid = [*method.defaults, *index_options(index, self.options), *_ARGUMENTS]
            title = f"{title} with the {index_name(index)} index"
        elif similarity is not None:
            raise InputTypeError(
                f"{title} uses no similarity index; that is for method={owners('similarity')}."
            )
        for option in sorted(self.asked - {*valid, *method.options}):
            if others := owners(option):
                raise InputTypeError(
                    f"{method.title} has no option {option!r}; that is for method={others}."
                )
        check_options(sorted(self.asked), valid, title)

    def _medoid_plan(self, name: str, values: dict[str, Any], n_nodes: int) -> Plan:
        """Choose the form: the one that measures best, unless an option speaks for the paper's."""
        similarity, chosen = self.options.get("similarity", "signal"), self._form_choosers(name)
        # The defaults were measured on the built-in indices; a caller's own decides alone.
        is_open = not chosen and not callable(similarity)
        if name == "ecmdd" and is_open:
            values["n_medoids"] = "all"
        is_all = values.get("n_medoids") == "all"
        if is_all or (is_open and n_nodes > MOST_NODES_FOR_A_MATRIX):
            values.setdefault("init", "edges")
        for_index = {
            option: self.options[option]
            for option in index_options(similarity, self.options)
            if option in self.options and option not in (*values, *_ARGUMENTS)
        }
        if is_all and values["init"] == "edges":
            values.setdefault("reach", REACH)
            if similarity == "signal":
                # The members already stand for their whole community; a third step only blurs it.
                for_index.setdefault("steps", 2)
        if isinstance(values.get("init"), list):
            values["n_communities"] = count_of_medoids(values["init"], self.n_communities)
        values["index"] = Index(similarity, for_index)
        settings: Any = METHODS[name].settings(**values)
        if name != "ecmdd" or is_open or callable(similarity):
            return Plan(name, settings, self.weight)
        # Whoever gives an option that is about single medoids expects those, and needs no telling.
        is_expected = chosen & _FORM_OPTIONS or settings.picks_medoids
        return Plan(name, settings, self.weight, () if is_expected else (_paper_form(chosen),))

    def _form_choosers(self, method: str) -> set[str]:
        """List the given options that the usual form of a medoid method would not have."""
        chosen = self._unlike(method) - {"reach", "progress"}
        if self.options.get("init") == "edges":
            chosen.remove("init")
        if method == "ecmdd":
            chosen |= self.asked & _PAPER_PARAMETERS
        return chosen

    def _unlike(self, method: str) -> set[str]:
        """List the method's options that were given another value than its default."""
        return {
            name
            for name, default in METHODS[method].defaults.items()
            if name in self.options and (name in _FORM_OPTIONS or self.options[name] != default)
        }


def matrix_settings(
    method: str, objects: Objects, count: int | None, given: Mapping[str, Any]
) -> MedoidSettings:
    """Give the settings of a medoid method on a matrix, where no form is left to choose."""
    own = MEDOID_METHODS[check_choice("method", method, MEDOID_METHODS)]
    check_options(given, [*(name for name in own.defaults if name != "reach"), "seed"], method)
    values = checked(given)
    if isinstance(init := values.get("init", "pam"), list):
        values["init"] = [row_of_medoid(objects, medoid) for medoid in init]
    else:
        check_choice("init", init, STARTS)
    return cast(MedoidSettings, own.settings(n_communities=count, **values))


def shown_default(name: str) -> Any:
    """Give the value that is the same as leaving an option out."""
    if name in _FITTED:
        return "auto"
    defaults = {own.defaults[name] for own in METHODS.values() if name in own.defaults}
    is_fixed = len(defaults) == 1 and name not in _FORM_OPTIONS | _PAPER_PARAMETERS
    return defaults.pop() if is_fixed else None


def _is_left_out(name: str, value: Any) -> bool:
    """Tell a value that stands for none; earlier signatures showed ``...`` for that."""
    return value is ... or (name in _FITTED and isinstance(value, str) and value == "auto")


def _is_default(name: str, value: Any) -> bool:
    """Tell a value that asks for nothing, and so suits every method."""
    if name == "progress" or (name == "signed" and not value):
        return True
    if name in _FORM_OPTIONS:
        return False
    return any(name in own.defaults and own.defaults[name] == value for own in METHODS.values())


def _paper_form(chosen: set[str]) -> Caveat:
    return Caveat(
        "paper_form",
        f"With {in_words(sorted(chosen))}, ECMdd runs in the paper's form, with one medoid for a "
        'community, which is often less accurate. Set n_medoids="all" for the usual form, or '
        "n_medoids=1 to confirm this one.",
    )
