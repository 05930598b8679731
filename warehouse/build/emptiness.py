"""Which relations must have rows for a query to give any, read from its syntax.

The answer errs one way only: whatever is not understood here is taken to give rows from nothing.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from sqlglot import exp

# A query gives no rows unless all the relations of at least one of these sets have some.
Needs = frozenset[frozenset[str]]
NOTHING: Needs = frozenset([frozenset()])


def _least(choices: Iterable[frozenset[str]]) -> Needs:
    distinct = set(choices)
    return frozenset(choice for choice in distinct if not any(other < choice for other in distinct))


def _either(left: Needs, right: Needs) -> Needs:
    return _least(left | right)


def _both(left: Needs, right: Needs) -> Needs:
    return _least(one | other for one in left for other in right)


def name_of(table: exp.Table) -> str:
    """Of a relation or a table macro in a schema."""
    return f"{table.db}.{table.name or table.this.name}".lower()


@dataclass(frozen=True)
class _Scope:
    parameters: frozenset[str]
    ctes: Mapping[str, Needs] = field(default_factory=dict)
    lateral: bool = False  # Whether a column may be that of a relation further left in a join.


def _keeps_a_column(select: exp.Select, scope: _Scope) -> bool:
    """Whether it shows a column of its input as it is, which an aggregate over all rows could not."""
    made = {item.alias.lower() for item in select.expressions if not isinstance(item.unalias(), exp.Column)}
    made |= scope.parameters
    for item in select.expressions:
        if isinstance(item, exp.Star) and not item.args.get("replace"):
            return True
        if isinstance(item, exp.Column) and not scope.lateral and not made & {part.name.lower() for part in item.parts}:
            return True
    return False


def _may_total(select: exp.Select, scope: _Scope) -> bool:
    """Whether it may give a grand total, which is a row even of no input. Any function may be an aggregate."""
    if (group := select.args.get("group")) and not group.args.get("all"):
        return not group.expressions or bool(group.find(exp.Rollup, exp.Cube, exp.GroupingSets, exp.Tuple))
    if _keeps_a_column(select, scope):
        return False
    clauses = (select.args.get(clause) for clause in ("group", "having", "qualify", "order", "distinct"))
    return any(clauses) or any(item.find(exp.Func, exp.Window) for item in select.expressions)


def _joined(left: Needs, join: exp.Join, scope: _Scope) -> Needs:
    right = _needs(join.this, replace(scope, lateral=True))
    if join.side == "FULL" or join.method not in ("", "NATURAL", "ASOF"):
        return _either(left, right)
    if join.side == "RIGHT":
        return right
    return _both(left, right) if not join.side and join.kind in ("", "INNER", "CROSS", "SEMI") else left


def _required_by(condition: exp.Expr, scope: _Scope) -> Needs:
    """No value is in a subquery that has no rows."""
    condition = condition.unnest()
    if isinstance(condition, exp.And):
        return _both(_required_by(condition.left, scope), _required_by(condition.right, scope))
    if isinstance(condition, exp.In) and (query := condition.args.get("query")) and not condition.args.get("negate"):
        return _needs(query, replace(scope, lateral=True)) if isinstance(condition.this, exp.Column) else NOTHING
    if isinstance(condition, exp.Exists):
        return _needs(condition.this, replace(scope, lateral=True))
    return NOTHING


def _needs(node: exp.Expr, scope: _Scope) -> Needs:
    if clause := node.args.get("with_"):
        ctes = {**scope.ctes, **{cte.alias.lower(): NOTHING for cte in clause.expressions}}
        scope = replace(scope, ctes=ctes)
        for cte in clause.expressions:
            ctes[cte.alias.lower()] = _needs(cte.this, scope)

    joins = node.args.get("joins") or []
    if any(part.args.get("pivots") for part in (node, *joins)):
        return NOTHING
    if isinstance(node, exp.Select):
        if not node.args.get("from_") or _may_total(node, scope):
            return NOTHING
        needs = _needs(node.args["from_"].this, scope)
    elif isinstance(node, exp.SetOperation):
        needs = _needs(node.this, scope)
        # INTERSECT binds tighter than the others, though the tree does not show it, so it narrows nothing here.
        if isinstance(node, exp.Union):
            needs = _either(needs, _needs(node.expression, scope))
    elif isinstance(node, exp.Subquery):
        needs = _needs(node.this, scope)
    elif isinstance(node, exp.Table) and node.db and not node.catalog:
        needs = frozenset([frozenset([name_of(node)])])
    elif isinstance(node, exp.Table) and not node.db and isinstance(node.this, exp.Identifier):
        needs = scope.ctes.get(node.name.lower(), NOTHING)
    else:
        return NOTHING
    for join in joins:
        needs = _joined(needs, join, scope)
    if isinstance(node, exp.Select) and (where := node.args.get("where")):
        needs = _both(needs, _required_by(where.this, scope))
    return needs


def needs_of(query: exp.Expr, parameters: Iterable[str] = ()) -> Needs:
    return _needs(query, _Scope(frozenset(name.lower() for name in parameters)))
